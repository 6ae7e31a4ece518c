import { tableLines } from '../common/delimited.js';
import { json, withCaveats, type Files } from '../forecast/files.js';
import { SUMMARY_COLUMNS } from '../numeric/summary.js';
import type { Backtest, Evaluation } from './types.js';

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
  const { samples, caveats } = backtest;
  const held = samples ? [{ ...samples, held_out: samples.heldOut }] : [];
  const columns = ['fitted', 'held_out', 'species', 'actual', 'chao2', ...SUMMARY_COLUMNS] as const;
  return {
    [BACKTEST_FILE]: json(backtest),
    'backtest-samples.tsv': tableLines([...columns, 'covered', 'converged'], held),
    'backtest.tsv': tableLines(
      ['fraction', 'effort', 'species', ...outcome, 'caveat'],
      withCaveats(backtest.rows, caveats),
    ),
  };
}
