import { describe, expect, it } from 'vitest';
import { drawClusterCount } from '../../src/model/cell-draws.js';
import { chao1NewSpecies, chao2NewSpecies } from '../../src/forecast/chao.js';
import { effortToReach } from '../../src/forecast/coverage.js';
import { ksDistance } from '../../src/evaluation/frequencies.js';
import { drawKnownShapes } from '../../src/forecast/known-clusters.js';
import { outlookOf } from '../../src/forecast/outlook.js';
import { binRates } from '../../src/forecast/rate-bins.js';
import { poissonQuantile, Trials } from '../../src/random/trials.js';
import { Stream } from '../../src/random/stream.js';
import { SparseBuilder } from '../../src/table/sparse.js';
import {
  denseRows,
  expectSameMoments,
  HEAVY_TAILED,
  knownRun,
  simulatedRun,
  sum,
} from './support.js';

const LEVELS = [0.025, 0.2, 0.5, 0.8, 0.975];

function exactQuantile(chances, level) {
  let law = [1];
  for (const p of chances) {
    law = [...law, 0].map((mass, k) => mass * (1 - p) + (law[k - 1] ?? 0) * p);
  }
  let below = 0;
  return law.findIndex((mass) => (below += mass) >= level);
}

describe('counts of successes', () => {
  it.each([
    ['a few unlikely trials', 5, (u) => 0.1 * u],
    ['many unlikely trials', 1000, (u) => 0.02 * u],
    ['trials of all chances', 400, (u) => u],
    ['nearly sure trials', 300, (u) => 1 - 0.05 * u],
    ['sure and hopeless trials', 200, (u) => 1 / (1 + Math.exp(60 * (u - 0.4)))],
  ])('have quantiles within one of the exact ones for %s', (_, size, chanceAt) => {
    const chances = Array.from({ length: size }, (_, i) => chanceAt((i + 0.5) / size));
    const trials = new Trials();
    for (const chance of chances) trials.add(chance);
    for (const level of LEVELS) {
      expect(Math.abs(trials.quantile(level) - exactQuantile(chances, level))).toBeLessThanOrEqual(
        1,
      );
    }
  });

  it('are certain when every trial is', () => {
    const trials = new Trials();
    trials.add(1, 3);
    trials.add(0, 50);
    expect(LEVELS.map((level) => trials.quantile(level))).toEqual([3, 3, 3, 3, 3]);
  });

  it("match R's qpois", () => {
    const quantiles = (mean) => LEVELS.map((level) => poissonQuantile(mean, level));
    expect([0, 0.3, 12, 500].map(quantiles)).toEqual([
      [0, 0, 0, 0, 0],
      [0, 0, 0, 1, 2],
      [6, 9, 12, 15, 19],
      [457, 481, 500, 519, 544],
    ]);
  });
});

it('binned rates give the expected arrivals within 0.04%', () => {
  const run = simulatedRun(1, { ...HEAVY_TAILED, theta0: 300 });
  const { rates } = outlookOf(run, run.kept[0]);
  const { absent } = binRates(run.counts, run.kept[0].logRates, rates);
  const rows = denseRows(run.counts.cells, 3);
  for (const reach of [0.1, 10, 1000]) {
    const exact = sum(rows.map((row, l) => (row[1] ? 0 : -Math.expm1(-rates[l] * reach))));
    expect(Math.abs(absent[1].detected(reach).mean / exact - 1)).toBeLessThan(4e-4);
  }
});

it.each([
  [3, 0.1],
  [12, 5],
  [17, 1],
  [400, 10],
])('the clusters of a count of %d have the law of whole partitions', (count, rate) => {
  const levy = { alpha: 0.6, theta: 1.5, zeta: 0.5 };
  const size = 3000;
  const cells = new SparseBuilder();
  for (let l = 0; l < size; l++) cells.add(l, 0, count);
  const population = {
    cells: cells.build(size, 1),
    logRates: new Array(size).fill(Math.log(rate)),
  };
  const run = knownRun(population, { ...HEAVY_TAILED, groups: [levy] }, [2]);
  const stream = new Stream(1, 0);
  const shapes = drawKnownShapes(stream, population.cells, outlookOf(run, run.kept[0]));
  expectSameMoments(
    'clusters',
    Array.from(shapes, (shape) => (count - shape) / levy.alpha),
    Array.from(shapes, () => drawClusterCount(stream, count, Math.log(rate), levy, 2)),
  );
});

it('finds the effort at which a deficit is reached', () => {
  const deficit = (effort) => 0.2 * (1 + effort) ** -0.5 * Math.exp(-effort / 1000);
  expect(deficit(effortToReach(deficit, 0.001))).toBeCloseTo(0.001, 8);
  expect(effortToReach(deficit, 0.3)).toBe(0);
  expect(effortToReach((effort) => (1 + effort) ** -0.01, 0.001)).toBe(Infinity);
});

it('measures the KS distance with ties', () => {
  expect(ksDistance([1, 1, 2, 5], [1, 2, 2, 2, 2])).toBeCloseTo(0.3);
  expect(ksDistance([1, 1, 7], [1, 1, 1, 1, 7, 7])).toBe(0);
  expect(ksDistance([1, 2], [3])).toBe(1);
});

describe('the Chao1 extrapolation', () => {
  it('starts at the slope of Good and Turing and ends at the Chao1 bound', () => {
    const totals = [1, 1, 1, 1, 2, 2, 12];
    const unseen = ((19 / 20) * 4 ** 2) / (2 * 2);
    expect(chao1NewSpecies(totals, 1)).toBeCloseTo((4 / 20) * (1 - 4 / (20 * unseen + 4)), 12);
    expect(chao1NewSpecies(totals, 1e9)).toBeCloseTo(unseen, 12);
  });

  it('has the same form over samples, with their number in place of the reads', () => {
    const cells = new SparseBuilder();
    [[0], [1], [2], [0, 3], [0, 1, 2, 3]].forEach((row, l) =>
      row.forEach((j) => cells.add(l, j, 9)),
    );
    const unseen = ((3 / 4) * 3 ** 2) / 2;
    const expected = unseen * (1 - (1 - 3 / (4 * unseen + 3)) ** 2);
    expect(chao2NewSpecies(cells.build(5, 4), 4, 2)).toBeCloseTo(expected, 12);
  });

  it('is corrected for bias without doubletons, and is 0 without singletons', () => {
    expect(chao1NewSpecies([1, 1, 1, 7], 1e9)).toBeCloseTo(0.9 * 3, 12);
    expect(chao1NewSpecies([2, 3, 7], 100)).toBe(0);
  });
});
