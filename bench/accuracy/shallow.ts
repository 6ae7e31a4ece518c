// Deep tables thinned here. The tables of data/thinned do not tell which new species came next.
import { withCounts } from '../../src/evaluation/with-counts.js';
import { Stream } from '../../src/random/stream.js';
import { binomial } from '../../src/random/variates.js';
import { columnSums } from '../../src/table/sparse.js';
import type { Study } from '../../src/table/types.js';
import type { Context } from './context.js';

export const DEEP = ['mbqc', 'global-patterns', 'ibd', 'houses'];
export const SHALLOW_DEPTH = 1000;
export const MULTIPLES = [2, 5];
const MOST_SAMPLES = 30;

/** Up to 30 samples at about 1,000 reads, their fit, and the same samples with all their reads. */
export async function shallowRun(context: Context, name: string) {
  const study = await context.study(name);
  const { column, count } = study.table.cells;
  const depths = columnSums(study.table.cells, study.table.sampleIds.length);
  const deep = [...depths.keys()].filter((j) => depths[j] > 6 * SHALLOW_DEPTH);
  const step = Math.max(1, deep.length / MOST_SAMPLES);
  const chosen = new Set(deep.filter((_, i) => i % step < 1));
  const stream = new Stream(1, 0);
  const all = count.map((reads, cell) => (chosen.has(column[cell]) ? reads : 0));
  const few = all.map((reads, cell) =>
    binomial(stream, reads, Math.min(1, SHALLOW_DEPTH / depths[column[cell]])),
  );
  const [thin, whole] = [few, all].map((counts) => withCounts(study, counts, 'thinned', '').study);
  return { run: await context.run(`${name}-shallow`, {}, async () => thin), whole };
}

/** The counts of each sample, by the feature's ID. */
export function samplesOf({ table: { cells, featureIds, sampleIds } }: Study) {
  const samples = sampleIds.map(() => new Map<string, number>());
  featureIds.forEach((id, l) => {
    for (let cell = cells.start[l]; cell < cells.start[l + 1]; cell++) {
      samples[cells.column[cell]].set(id, cells.count[cell]);
    }
  });
  return samples;
}

export const readsOf = (sample: Map<string, number>) =>
  [...sample.values()].reduce((a, b) => a + b);

/** The features that a thinned sample gains from `more` of the whole sample's other reads. */
export function gains(
  stream: Stream,
  thin: Map<string, number>,
  whole: Map<string, number>,
  more: number,
): string[] {
  const share = more / (readsOf(whole) - readsOf(thin));
  return [...whole]
    .filter(([id, n]) => !thin.has(id) && binomial(stream, n, share) > 0)
    .map(([id]) => id);
}
