import { tableLines } from '../common/delimited.js';
import { SUMMARY_COLUMNS } from '../numeric/summary.js';
import type { FutureCell, Prediction } from './types.js';

export type Files = Record<string, Iterable<string>>;

/** JSON has no infinity; it becomes null. */
export function json(value: object): string[] {
  return [`${JSON.stringify(value, null, 2)}\n`];
}

/** A row that is copied into a paper takes the reasons to distrust it along. */
export function withCaveats<Row>(rows: readonly Row[], caveats: readonly string[]) {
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
    ...(prediction.moreSamples.length > 0 && {
      'more-samples.tsv': tableLines(
        ['samples', 'quantity', ...figures],
        beside(prediction.moreSamples),
      ),
    }),
    'prediction.json': json({ draws, newGroupRule: newGroup.rule, caveats, notes }),
  };
}

export function futureLines(cells: Iterable<FutureCell>, hasTaxonomy: boolean): Iterable<string> {
  const names = ['feature', ...(hasTaxonomy ? ['taxonomy' as const] : [])] as const;
  const reads = ['reads_new_species', 'reads_new_clusters', 'reads_known_clusters'] as const;
  return tableLines(['future', 'effort', 'group', ...names, ...reads], cells);
}
