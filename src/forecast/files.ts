import { tableLines } from '../common/delimited.js';
import { SUMMARY_COLUMNS } from '../numeric/summary.js';
import type { Backtest, Evaluation, FutureCell, Prediction } from './types.js';

type Files = Record<string, Iterable<string>>;

/** JSON has no infinity; it becomes null. */
function json(value: object): string[] {
  return [`${JSON.stringify(value, null, 2)}\n`];
}

/** A row that is copied into a paper takes the reasons to distrust it along. */
function withCaveats<Row>(rows: readonly Row[], caveats: readonly string[]) {
  const caveat = caveats.join(' ');
  return rows.map((row) => ({ ...row, caveat }));
}

export function predictionFiles(prediction: Prediction): Files {
  const { draws, newGroup, richness, caveats, notes } = prediction;
  const figures = [...SUMMARY_COLUMNS, 'caveat'] as const;
  const beside = <Row>(rows: readonly Row[]) => withCaveats(rows, caveats);
  const { observed, chanceFinite, total, statement } = richness;
  return {
    'prediction.tsv': tableLines(
      ['group', 'quantity', 'effort', ...figures],
      beside(prediction.forecasts),
    ),
    'new-group.tsv': tableLines(['quantity', 'effort', ...figures], beside(newGroup.forecasts)),
    'times-seen.tsv': tableLines(
      ['group', 'times_seen', 'species', 'quantity', 'effort', ...figures],
      beside(prediction.timesSeen),
    ),
    'accumulation.tsv': tableLines(
      ['group', 'depth', 'reads', 'part', ...figures],
      beside(prediction.curves).map((row) =>
        row.part === 'forecast' ? row : { ...row, caveat: '' },
      ),
    ),
    'coverage-effort.tsv': tableLines(
      ['group', 'coverage', ...figures],
      beside(prediction.coverageEfforts),
    ),
    'richness.tsv': tableLines(
      ['observed', 'chance_finite', ...SUMMARY_COLUMNS, 'statement', 'caveat'],
      beside([{ observed, chance_finite: chanceFinite, ...total, statement }]),
    ),
    'prediction.json': json({ draws, newGroupRule: newGroup.rule, caveats, notes }),
  };
}

export function futureLines(cells: Iterable<FutureCell>, hasTaxonomy: boolean): Iterable<string> {
  const names = ['feature', ...(hasTaxonomy ? ['taxonomy' as const] : [])] as const;
  const reads = ['reads_new_species', 'reads_new_clusters', 'reads_known_clusters'] as const;
  return tableLines(['future', 'effort', 'group', ...names, ...reads], cells);
}

export function evaluationFiles({ frequencies, ...scores }: Evaluation): Files {
  return {
    'evaluation.json': json(scores),
    'evaluation-frequencies.tsv': tableLines(
      ['group', 'from', 'to', 'observed', ...SUMMARY_COLUMNS],
      frequencies,
    ),
  };
}

/** One row for each evaluated run, under the name given to it. */
export function sideBySideLines(evaluations: readonly [string, Evaluation][]): Iterable<string> {
  const rows = evaluations.map(([run, { logLikelihood, newSpecies, ...rest }]) => ({
    run,
    model: rest.model,
    effort: rest.effort,
    draws: rest.draws,
    log_likelihood: logLikelihood.mean,
    log_likelihood_sd: logLikelihood.sd,
    mean_ks: rest.meanKs,
    new_species: newSpecies.mean,
    'new_species_q2.5': newSpecies['q2.5'],
    'new_species_q97.5': newSpecies['q97.5'],
    new_species_actual: newSpecies.actual,
    caveat: rest.caveats.join(' '),
  }));
  return tableLines(Object.keys(rows[0]), rows);
}

export const BACKTEST_FILE = 'backtest.json';

export function backtestFiles(backtest: Backtest): Files {
  const outcome = ['actual', 'chao1', ...SUMMARY_COLUMNS, 'covered', 'converged'] as const;
  return {
    [BACKTEST_FILE]: json(backtest),
    'backtest.tsv': tableLines(
      ['fraction', 'effort', 'species', ...outcome, 'caveat'],
      withCaveats(backtest.rows, backtest.caveats),
    ),
  };
}
