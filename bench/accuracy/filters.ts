// Unfiltered tables put through a known filter: does an endless pool forecast better behind it?
import { scoreNewSpecies } from '../../src/evaluation/score.js';
import { withCounts } from '../../src/evaluation/with-counts.js';
import { detectionChances, LARGEST_FILTERED } from '../../src/model/detection.js';
import { drawUnits, type Filter } from '../../src/posterior/depth/filter.js';
import { Stream } from '../../src/random/stream.js';
import { binomial } from '../../src/random/variates.js';
import { columnSums, rowSums } from '../../src/table/sparse.js';
import type { Study } from '../../src/table/types.js';
import { interval, type Row, type Section } from './context.js';

const TABLES = ['bci', 'mbqc', 'global-patterns'];
const WHOLE = { samples: 16, depth: 6000 };
const SHARE = 0.25;

const atLeast = (least: number): Filter => ({
  kind: 'total',
  chances: Float64Array.from({ length: LARGEST_FILTERED + 1 }, (_, n) => Number(n >= least)),
});

const FILTERS: Record<string, Filter> = {
  // About the curve of DADA2 on mouse.
  cell: {
    kind: 'cell',
    chances: detectionChances({ kind: 'cell', floor: 0, midpoint: 1.4, slope: 2.3 }),
  },
  'total-2': atLeast(2),
  'total-10': atLeast(10),
};

/** Some samples and a share of their reads, both through the same thresholds. */
function filteredPair(study: Study, filter: Filter): Study[] {
  const { cells, sampleIds } = study.table;
  const stream = new Stream(1, 0);
  const depths = columnSums(cells, sampleIds.length);
  const step = sampleIds.length / WHOLE.samples;
  const shares = depths.map((depth, j) => (j % step < 1 ? Math.min(1, WHOLE.depth / depth) : 0));
  const whole = cells.count.map((n, cell) => binomial(stream, n, shares[cells.column[cell]]));
  const part = whole.map((n) => binomial(stream, n, SHARE));
  // A count that is always reported puts no condition on its threshold.
  const large = { ...cells, count: cells.count.map(() => LARGEST_FILTERED + 1) };
  const { start, unitOf, thresholds } = drawUnits(stream, large, filter);
  return [part, whole].map((count) => {
    const totals = rowSums({ ...cells, start, count });
    const left = count.map((n, cell) => (totals[unitOf[cell]] < thresholds[unitOf[cell]] ? 0 : n));
    return withCounts(study, left, 'filtered', '').study;
  });
}

export const knownFilters: Section = async (context) => {
  const rows: Row[] = [];
  for (const name of context.chosen(TABLES)) {
    for (const [label, filter] of Object.entries(FILTERS)) {
      const [part, whole] = filteredPair(await context.study(name), filter);
      const came = whole.table.featureIds.length - part.table.featureIds.length;
      const row: Row = { Table: name, Filter: label, 'New species': came };
      for (const model of ['gg', 'flexible'] as const) {
        const options = { model, detection: filter.kind, habitat: 'auto' };
        const run = await context.run(`${name}-${label}`, options, async () => part);
        const added = run.counts.exposure.map((own) => own * (1 / SHARE - 1));
        row[model] = interval(scoreNewSpecies(run, added, came));
      }
      rows.push(row);
    }
  }
  return { 'Forecasts from a quarter of the reads, behind a known filter': rows };
};
