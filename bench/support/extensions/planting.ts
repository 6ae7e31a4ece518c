// Random labellings of a real table's subjects, and known changes planted in its counts.
import { execFileSync } from 'node:child_process';
import { mean } from '../../../src/numeric/summary.js';
import type { Stream } from '../../../src/random/stream.js';
import { binomial } from '../../../src/random/variates.js';
import { columnSums, denseRow, SparseBuilder } from '../../../src/table/sparse.js';
import type { CountTable } from '../../../src/table/types.js';
import script from './rank-test.R?raw';

export function shuffled<T>(items: readonly T[], stream: Stream): T[] {
  const keyed = items.map((item) => ({ item, key: stream.uniform() }));
  return keyed.sort((a, b) => a.key - b.key).map(({ item }) => item);
}

const firstHalf = <T>(items: readonly T[]) => items.slice(0, items.length / 2);

/** Each gives the samples of class b, from the samples of each subject in the table's order. */
export const LABELLINGS: Record<string, (subjects: number[][], stream: Stream) => number[]> = {
  between: (subjects, stream) => firstHalf(shuffled(subjects, stream)).flat(),
  within: (subjects, stream) => subjects.flatMap((own) => firstHalf(shuffled(own, stream))),
  // A cross-over trial: drift in time makes the samples of one period alike.
  periods: (subjects, stream) =>
    subjects.flatMap((own) => firstHalf(stream.uniform() < 0.5 ? own : own.toReversed())),
};

/** Lowers each feature of `signs` by `fold`, in class a for +1 and in b for −1, by dropping reads. */
export function plant(
  table: CountTable,
  inB: ReadonlySet<number>,
  signs: ReadonlyMap<number, number>,
  fold: number,
  stream: Stream,
): CountTable {
  const cells = new SparseBuilder();
  const samples = table.sampleIds.length;
  table.featureIds.forEach((_, feature) => {
    denseRow(table.cells, feature, samples).forEach((count, sample) => {
      const lowered = signs.get(feature) === (inB.has(sample) ? -1 : 1);
      const kept = lowered ? binomial(stream, count, 1 / fold) : count;
      if (kept > 0) cells.add(feature, sample, kept);
    });
  });
  return { ...table, cells: cells.build(table.featureIds.length, samples) };
}

/** The features that the usual test finds at a false discovery rate of 5%. */
export function rankTest(
  table: CountTable,
  features: number[],
  subjects: number[][],
  inB: ReadonlySet<number>,
): number[] {
  const depths = columnSums(table.cells, table.sampleIds.length);
  const [a, b] = [false, true].map((side) =>
    subjects.map((own) => own.filter((sample) => inB.has(sample) === side)),
  );
  const both = (_: number[], s: number) => a[s].length > 0 && b[s].length > 0;
  const paired = a.some(both);
  const means = (side: number[][]) =>
    features.map((feature) => {
      const counts = denseRow(table.cells, feature, depths.length);
      return side
        .filter((own, s) => (paired ? both(own, s) : own.length > 0))
        .map((own) => mean(own.map((sample) => counts[sample] / (depths[sample] || 1))));
    });
  const input = JSON.stringify({ a: means(a), b: means(b), paired });
  const output = execFileSync('Rscript', ['-e', script.replace(/^#.*\n/gm, '')], { input });
  const adjusted = JSON.parse(output.toString()) as number[];
  return features.filter((_, k) => adjusted[k] <= 0.05);
}
