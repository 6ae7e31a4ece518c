// The chance given to each zero of showing reads at twice the depth, against what happened.
import { join } from 'node:path';
import { readStudyFile } from '../../src/node/read-study.js';
import { mean, sum } from '../../src/numeric/summary.js';
import { selectCells } from '../../src/posterior/selection.js';
import { likeliestSamplingZeros, zerosOf } from '../../src/posterior/zeros.js';
import type { Run } from '../../src/run/types.js';
import { metadataColumn } from '../../src/table/columns.js';
import { denseRow } from '../../src/table/sparse.js';
import type { Study } from '../../src/table/types.js';
import { DATA, percent, THINNED, type Row, type Section } from './context.js';

const DENOISED = ['mouse-050', 'human-050', 'mouse-pooled-050'];
const LEAST_CHANCE = 1e-6;
const BANDS = [
  [0.05, 0.15],
  [0.3, 0.5],
  [0.7, 1],
];

function cellsWithReads({ table: { cells, featureIds, sampleIds } }: Study): Set<string> {
  return new Set(
    featureIds.flatMap((feature, l) =>
      Array.from(
        cells.column.subarray(cells.start[l], cells.start[l + 1]),
        (j) => `${feature}\t${sampleIds[j]}`,
      ),
    ),
  );
}

function outcomes(run: Run, later: Study) {
  const filled = cellsWithReads(later);
  return Array.from(zerosOf(run, selectCells(run, { features: 'all' })), (zero) => ({
    chance: Math.min(Math.max(zero.detection, LEAST_CHANCE), 1 - LEAST_CHANCE),
    filled: filled.has(`${zero.feature}\t${zero.group}`),
  }));
}

function logScore(zeros: ReturnType<typeof outcomes>): number {
  return sum(zeros.map(({ chance, filled }) => Math.log(filled ? chance : 1 - chance)));
}

export const zeros: Section = async (context) => {
  const rows: Row[] = [];
  for (const table of context.chosen([...THINNED, ...DENOISED])) {
    const next = THINNED.includes(table) ? `${table}-next` : table.replace('050', '100');
    const later = await context.study(next);
    const all = outcomes(await context.run(table), later);
    const without = logScore(outcomes(await context.run(table, { habitat: 'none' }), later));
    const share = (some: typeof all) => mean(some.map(({ filled }) => Number(filled)));
    const overall = share(all);
    const row: Row = {
      table,
      filled: all.filter(({ filled }) => filled).length,
      expected: sum(all.map(({ chance }) => chance)).toFixed(0),
      'log score': logScore(all).toFixed(0),
      'one chance for all': logScore(all.map((zero) => ({ ...zero, chance: overall }))).toFixed(0),
      'without habitats': without.toFixed(0),
      gain: `${(100 * (1 - logScore(all) / without)).toFixed(1)}%`,
    };
    for (const [low, high] of BANDS) {
      const some = all.filter(({ chance }) => low <= chance && chance < high);
      row[`given ${low} to ${high}`] = some.length
        ? `${percent(share(some))} of ${some.length}`
        : '';
    }
    rows.push(row);
  }
  return { 'Zeros at twice the depth': rows };
};

/** The report's zeros should not put a species in a body site where no sample has it. */
export const topZeros: Section = async (context) => {
  const rows: Row[] = [];
  for (const table of context.chosen(['moving-pictures'])) {
    const metadata = join(DATA, `${table}-samples.tsv`);
    const study = await readStudyFile(join(DATA, `${table}.qza`), { metadata });
    const sites = metadataColumn(study, 'BodySite', 'The body site');
    const { cells, featureIds, sampleIds } = study.table;
    const top = likeliestSamplingZeros(await context.run(table), { limit: 15 });
    const astray = top.filter(({ feature, group }) =>
      denseRow(cells, featureIds.indexOf(feature), sampleIds.length).every(
        (count, j) => count === 0 || sites[j] !== sites[sampleIds.indexOf(group)],
      ),
    );
    rows.push({ table, zeros: top.length, 'in a site without the species': astray.length });
  }
  return { 'The most telling zeros': rows };
};
