import { describe, expect, it } from 'vitest';
import { Gpu } from '../../src/device/gpu.js';
import { totalKappa } from '../../src/model/parameters.js';
import { simulate } from '../../src/simulation/simulate.js';
import { diversity } from '../../src/posterior/diversity.js';
import { diversityFiles } from '../../src/posterior/files.js';
import { logTotal } from '../../src/posterior/group-sums.js';
import { blocksOf, openKernels, TableRates } from '../../src/posterior/local-rates.js';
import { alphaMeasures } from '../../src/posterior/measures.js';
import { ordinate } from '../../src/posterior/ordination.js';
import { mean, variance } from '../../src/numeric/summary.js';
import { denseRow } from '../../src/table/sparse.js';
import { forEachAdapter } from '../support/gpu.js';
import { knownRun, runOf, simulatedRun, VEGAN } from './runs.js';
import { expectStandard } from './support.js';
import { keptDraw, rateDraw } from '../../src/posterior/rate-draws.js';

const backend = 'cpu';
const sum = (values) => values.reduce((a, b) => a + b, 0);
const near = (values, digits = 9) => Array.from(values, (x) => expect.closeTo(x, digits));

describe('the plain values', () => {
  const hill = [0, 0.5, 1, 2, 3.5, Infinity];

  it("are vegan's", async () => {
    const run = await runOf({ counts: VEGAN.counts });
    const { alpha, beta, warnings } = await diversity(run, { backend, draws: 2, hill });
    const observed = (name) =>
      [...alpha, ...beta].filter((row) => row.measure === name).map((row) => row.observed);
    for (const name of [
      'shannon',
      'simpson',
      'inverse_simpson',
      'bray_curtis',
      'bray_curtis_rates',
    ]) {
      expect(observed(name)).toEqual(near(VEGAN[name]));
    }
    ['0', '0.5', '1', '2', '3.5', 'inf'].forEach((order, i) => {
      expect(observed(`hill_${order}`)).toEqual(near(VEGAN.hill[i]));
    });
    const first = VEGAN.counts.map((row) => row[0]);
    expect(observed('coverage')[0]).toBe(1 - first.filter((n) => n === 1).length / sum(first));
    expect(warnings.join()).toMatch(/hill_0 is the number of features/);
  });

  it("give cmdscale's ordination, and a draw equal to the mean lies on its point", () => {
    const groups = [...'abcdefg'];
    const matrix = groups.map(() => new Float64Array(7));
    const pairs = groups.flatMap((_, j) => groups.slice(j + 1).map((_, k) => [j, j + k + 1]));
    pairs.forEach(([j, k], pair) => (matrix[j][k] = matrix[k][j] = VEGAN.bray_curtis[pair]));
    const draws = VEGAN.bray_curtis.map((d) => Float32Array.of(d, d / 2));
    const { explained, points } = ordinate(groups, matrix, draws);
    expect(explained).toEqual(near(VEGAN.explained));
    const signs = points[0].position.map((x, axis) => Math.sign(x * VEGAN.positions[0][axis]));
    points.forEach(({ position, cloud }, j) => {
      expect(position.map((x, axis) => x * signs[axis])).toEqual(near(VEGAN.positions[j]));
      expect(cloud.map((values) => values[0])).toEqual(near(position, 6));
      expect(cloud.map((values) => 4 * values[1])).toEqual(near(position, 6));
    });
  });
});

/** Checks the reductions of one draw against sums over the same draw, read back whole. */
async function checkReductions(whole, reduced) {
  const run = await simulatedRun({ groups: 11, species: 300 });
  const given = rateDraw(run, keptDraw(run, 0, 1), 3, 0);
  const features = Uint32Array.from(run.study.table.featureIds.keys());
  const kernels = await openKernels(run, whole, features.length);
  kernels.draw([...blocksOf(run, features, features.length)][0], given);
  const values = await kernels.read();
  kernels.dispose();
  const rates = given.logScales.map((logScale, j) =>
    Array.from(features, (row) => Math.exp(values[row * 11 + j] - logScale)),
  );
  const shares = rates.map((column) => column.map((rate) => rate / sum(column)));

  const hill = [0.1, 0.5, 3, 4, 60];
  const { measures, orders } = alphaMeasures(hill);
  const table = await TableRates.open(run, reduced);
  const sums = await table.sums(given, orders);
  const distances = await table.distances(given, sums.map(logTotal));
  table.dispose();

  shares.forEach((p, j) => {
    const squares = sum(p.map((x) => x * x));
    const expected = [
      -sum(p.map((x) => (x > 0 ? x * Math.log(x) : 0))),
      ...[1 - squares, 1 / squares],
      ...hill.map((q) => sum(p.map((x) => x ** q)) ** (1 / (1 - q))),
      sum(p.filter((_, row) => denseRow(run.counts.cells, row, 11)[j] === 0)),
    ];
    const found = [...measures.map(({ of }) => of(sums[j])), sums[j].unseen / sums[j].total];
    expect(found.map((value, m) => value / expected[m])).toEqual(near(found.fill(1), 4));
  });
  const brayCurtis = (columns) =>
    columns.flatMap((x, j) =>
      columns.slice(j + 1).map((y) => sum(x.map((a, l) => Math.abs(a - y[l]))) / (sum(x) + sum(y))),
    );
  expect([...distances.shares]).toEqual(near(brayCurtis(shares), 5));
  expect([...distances.rates]).toEqual(near(brayCurtis(rates), 5));
}

it('reduces a draw on the CPU as the formulas do', () =>
  checkReductions({ kind: 'cpu' }, { kind: 'cpu' }));

forEachAdapter((_, getGpu) => {
  it('reduces a draw as the formulas do, whole and in blocks that fit small buffers', async (context) => {
    const gpu = await getGpu(context);
    await checkReductions({ kind: 'gpu', gpu }, { kind: 'gpu', gpu });
    const small = Object.create(gpu, { limits: { value: { ...gpu.limits, bindingBytes: 2048 } } });
    expect(small).toBeInstanceOf(Gpu);
    await checkReductions({ kind: 'gpu', gpu }, { kind: 'gpu', gpu: small });
  });
});

it.each([-0.5, 0.6])(
  'counts the species that no group showed in coverage, at α₀ = %f',
  async (alpha0) => {
    const run = await simulatedRun({ groups: 2, alpha0, alpha: 0.4, zeta: 1e-4, species: 400 });
    const { alpha } = await diversity(run, { backend, draws: 200, beta: false });
    const { hyperparameters, logRates } = run.kept[0];
    const { cells, exposure } = run.counts;
    const kappa = totalKappa(hyperparameters.groups, exposure);
    const unknown = hyperparameters.theta0 * (1 + kappa) ** (alpha0 - 1);
    const scores = hyperparameters.groups.map(({ theta, zeta }, j) => {
      const counts = Array.from(logRates, (_, row) => denseRow(cells, row, 2)[j]);
      const absent = sum(counts.map((n, row) => (n === 0 ? Math.exp(logRates[row]) : 0)));
      const missing = (absent + unknown) * theta * (zeta + exposure[j]) ** (0.4 - 1) * exposure[j];
      const { draws } = alpha.filter(({ measure }) => measure === 'coverage')[j];
      // With this many reads the seen rates sum to the reads, to well within the error here.
      const reads = draws.map((coverage) => ((1 - coverage) / coverage) * sum(counts));
      return { missing, z: (mean(reads) - missing) / Math.sqrt(variance(reads) / reads.length) };
    });
    expectStandard(scores);
  },
);

it('puts the true diversity at a uniform place among its draws', async () => {
  const ranks = { shannon: [], bray_curtis: [], bray_curtis_rates: [] };
  for (let seed = 0; seed < 150; seed++) {
    const simulation = await simulate({
      seed,
      groups: 2,
      species: 40,
      zeta: 0.3,
      exposure: [1, 2],
    });
    const { alpha, beta } = await diversity(knownRun(simulation), { backend, draws: 19, seed });
    for (const row of [alpha[0], ...beta]) {
      const { value } = simulation.truth.diversity.find(({ measure }) => measure === row.measure);
      ranks[row.measure].push(row.draws.filter((draw) => draw < value).length);
    }
  }
  // The rank is uniform on 0 … 19: its mean shows a bias, and its outer fifths a wrong width.
  const scores = Object.values(ranks).flatMap((values) => [
    { z: (mean(values) - 9.5) / Math.sqrt(399 / 12 / 150) },
    {
      z: (mean(values.map((rank) => Number(rank < 4 || rank > 15))) - 0.4) / Math.sqrt(0.24 / 150),
    },
  ]);
  expectStandard(scores, 4);
});

it('repeats itself under one seed only, reports progress, and can be aborted', async () => {
  const run = await simulatedRun({ groups: 3 });
  const done = [];
  const first = await diversity(run, { backend, draws: 3, onProgress: (at) => done.push(at.done) });
  expect(done).toEqual([0, 1, 2, 3]);
  expect(await diversity(run, { backend, draws: 3 })).toEqual(first);
  expect((await diversity(run, { backend, draws: 3, seed: 2 })).alpha).not.toEqual(first.alpha);
  const signal = AbortSignal.abort(new Error('enough'));
  await expect(diversity(run, { backend, signal })).rejects.toThrow('enough');
});

it('handles one group, and one feature', async () => {
  const alone = await diversity(await runOf({ counts: [[5], [2]] }), { backend, draws: 5 });
  expect(Object.keys(diversityFiles(alone))).toEqual(['alpha-diversity.tsv', 'beta-diversity.tsv']);
  const flat = await diversity(await runOf({ counts: [[5, 9, 2]] }), {
    backend,
    draws: 5,
    species: 'table',
  });
  expect(flat.alpha[0].mean).toBe(0);
  expect(flat.beta[0].mean).toBeCloseTo(0, 12);
  const text = Object.values(diversityFiles(flat)).flatMap((lines) => [...lines]);
  expect(text.join('')).not.toMatch(/NA|Inf/);
});

it.each([
  [{ draws: 1 }, /"draws" must be a whole number from 2/],
  [{ hill: [-1] }, /order from 0/],
  [{ hil: [1] }, /no option "hil"/],
])('refuses the options %j', async (options, message) => {
  await expect(diversity(await simulatedRun(), options)).rejects.toThrow(message);
});

describe('pooled samples', () => {
  it('pass without a warning when they are draws from one community', async () => {
    for (let seed = 0; seed < 5; seed++) {
      const run = await simulatedRun({
        groups: 3,
        samples: [4, 2, 1],
        exposure: [1, 0.01, 3],
        seed,
      });
      const { alpha, warnings, notes } = await diversity(run, { backend, draws: 2 });
      expect(warnings).toEqual([]);
      expect(notes[0]).toMatch(/pooled community/);
      expect([alpha[0].level, alpha.at(-1).level]).toEqual(['pooled', 'sample']);
    }
  });

  it('draw a warning that points to compare when they are not', async () => {
    const run = await runOf({ counts: VEGAN.counts, metadata: { site: [...'aaabbbc'] } }, 'site');
    const { warnings } = await diversity(run, { backend, draws: 2 });
    expect(warnings).toEqual([expect.stringMatching(/"a", "b" are not draws.*with --by/)]);
  });
});
