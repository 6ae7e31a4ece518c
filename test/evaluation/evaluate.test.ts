import { describe, expect, it } from 'vitest';
import { totalKappa } from '../../src/model/parameters.js';
import { simulate } from '../../src/simulation/simulate.js';
import { cellsByGroup, evaluate, simulateKnownSpecies } from '../../src/evaluation/evaluate.js';
import { checkFrequencies } from '../../src/evaluation/frequencies.js';
import { simulateFuture } from '../../src/forecast/future.js';
import { heldOutLogLikelihood } from '../../src/evaluation/held-out-likelihood.js';
import { matchHeldOut } from '../../src/evaluation/held-out.js';
import { scoreNewSpecies } from '../../src/evaluation/score.js';
import { outlookOf } from '../../src/forecast/outlook.js';
import { split } from '../../src/evaluation/split.js';
import { Stream } from '../../src/random/stream.js';
import { logGamma } from '../../src/random/variates.js';
import { mean } from '../../src/numeric/summary.js';
import { createStudy } from '../../src/table/create.js';
import { groupCounts } from '../../src/table/groups.js';
import { SparseBuilder } from '../../src/table/sparse.js';
import {
  denseRows,
  expectSameMoments,
  EXPOSURE,
  HEAVY_TAILED,
  knownRun,
  readsOf,
  rowOf,
  simulatedRun,
  STANDARD_ERRORS,
  sum,
} from '../forecast/support.js';
import { WORLDS } from '../support/brute-force.js';

function sparse(rows) {
  const cells = new SparseBuilder();
  rows.forEach((row, l) => row.forEach((count, j) => cells.add(l, j, count)));
  return cells.build(rows.length, rows[0].length);
}

it('the held-out likelihood is the frequency of each future of a tiny table', () => {
  const futures = 30_000;
  const truth = { ...HEAVY_TAILED, theta0: 2, groups: HEAVY_TAILED.groups.slice(0, 2) };
  const [exposure, added] = [
    [2, 1],
    [0.8, 0.3],
  ];
  const train = [
    [1, 0],
    [1, 1],
  ];
  const run = knownRun({ cells: sparse(train), logRates: [0, 0] }, truth, exposure, futures);
  // Every read is a cluster of its own here, so H is Gamma(reads − α₀) / (1 + κ).
  const stream = new Stream(1, 0);
  const logScale = -Math.log1p(totalKappa(truth.groups, exposure));
  for (const draw of run.kept) {
    draw.logRates = Float32Array.from(
      train,
      (row) => logGamma(stream, sum(row) - truth.alpha0) + logScale,
    );
  }
  const tables = Array.from({ length: futures }, () => train.map(() => [0, 0]));
  for (const cell of simulateFuture(run, { futures, addedExposure: added })) {
    const number = Number(cell.feature.replace(/\D/g, ''));
    const row = cell.reads_new_species > 0 ? train.length + number - 1 : number;
    (tables[cell.future - 1][row] ??= [0, 0])[cell.group === 'G1' ? 0 : 1] = readsOf(cell);
  }
  const times = new Map();
  for (const key of tables.map((table) => JSON.stringify(table)))
    times.set(key, (times.get(key) ?? 0) + 1);
  const common = [...times].filter(([, seen]) => seen >= 60);
  expect(common.some(([key]) => JSON.parse(key).length === 4)).toBe(true);
  for (const [key, seen] of common) {
    const test = { cells: sparse(JSON.parse(key)), exposure: added };
    const expected = futures * Math.exp(heldOutLogLikelihood(run.counts, test)(truth));
    expect(Math.abs(seen - expected), key).toBeLessThan(STANDARD_ERRORS * Math.sqrt(expected));
  }
});

it('the counts simulated for the KS statistic are those of whole future samples', () => {
  const futures = 1000;
  const run = simulatedRun(2, HEAVY_TAILED, futures);
  const whole = run.kept.map(() => []);
  for (const cell of simulateFuture(run, { futures })) {
    if (cell.group === 'G1' && !cell.reads_new_species) whole[cell.future - 1].push(readsOf(cell));
  }
  const quick = run.kept.map((draw) => {
    const stream = new Stream(draw.draw, 0);
    return [
      ...simulateKnownSpecies(stream, cellsByGroup(run), outlookOf(run, draw), EXPOSURE).sets()[1],
    ];
  });
  const figures = {
    species: (counts) => counts.length,
    singletons: (counts) => counts.filter((count) => count === 1).length,
    reads: sum,
  };
  for (const [name, of] of Object.entries(figures))
    expectSameMoments(name, whole.map(of), quick.map(of));
});

it('intervals for new species cover at the nominal rate', async () => {
  const replicates = 150;
  let covered = 0;
  for (let seed = 0; seed < replicates; seed++) {
    const design = {
      groups: 3,
      species: 300,
      alpha0: 0.6,
      zeta: 1,
      exposure: [1, 4, 2],
      testEffort: 2,
    };
    const { study, counts, test, truth } = await simulate({ ...design, seed });
    const known = knownRun(
      { cells: counts.cells, logRates: truth.logRates },
      truth.hyperparameters,
      [...counts.exposure],
    );
    const run = { ...known, study, counts };
    const { exposure, newSpecies } = await matchHeldOut(run, test, 2);
    covered += Number(scoreNewSpecies(run, exposure, newSpecies, seed).covered);
  }
  expect(covered / replicates).toBeGreaterThan(0.95 - 4 * Math.sqrt((0.95 * 0.05) / replicates));
});

it.each(WORLDS.filter(([name]) => /cell|total/.test(name)))(
  'with %s the held-out likelihoods of all gains sum to one',
  (_, { hyperparameters, habitatOf }) => {
    // Larger counts than these hardly happen. New species are Poisson, so those of one give the rest.
    const values = { ...hyperparameters, theta0: 10, groups: hyperparameters.groups.slice(0, 2) };
    const habitats = habitatOf && { names: ['a', 'b'], ofGroup: Uint32Array.of(0, 1) };
    const train = { cells: sparse([[2, 0]]), exposure: [0.02, 0.01], habitats };
    const chanceOf = (rows) =>
      Math.exp(
        heldOutLogLikelihood(train, { cells: sparse(rows), exposure: [0.002, 0.003] })(values),
      );
    const pairs = Array.from({ length: 78 }, (_, i) => [i % 13, Math.floor(i / 13)]);
    const [none, ...gains] = pairs.map((pair) => chanceOf([pair]));
    const withNew = sum(pairs.slice(1).map((pair) => chanceOf([[0, 0], pair]))) / none;
    const total = (none + sum(gains)) * Math.exp(withNew);
    expect(none).toBeLessThan(0.97);
    expect(Math.abs(total - 1)).toBeLessThan(2e-4);
  },
);

describe('the check without a test table', () => {
  it('replicates tables of the model', async () => {
    const gaps = [];
    for (let seed = 0; seed < 200; seed++) {
      const { frequencies } = await checkFrequencies(simulatedRun(seed, HEAVY_TAILED), { seed });
      gaps.push(
        ['', 'G1']
          .map((group) => rowOf(frequencies, { group, from: 1 }))
          .map((row) => row.mean - row.observed),
      );
    }
    for (const column of [0, 1].map((i) => gaps.map((gap) => gap[i]))) {
      const error = Math.sqrt(mean(column.map((gap) => gap ** 2)) / column.length);
      expect(Math.abs(mean(column))).toBeLessThan(STANDARD_ERRORS * error);
    }
  });

  it('shows a table that has lost its singletons', async () => {
    const truth = { ...HEAVY_TAILED, theta0: 100 };
    const whole = simulatedRun(1, truth);
    const rows = denseRows(whole.counts.cells, 3);
    const kept = [...rows.keys()].filter((l) => sum(rows[l]) > 1);
    const cells = sparse(kept.map((l) => rows[l]));
    const run = knownRun(
      { cells, logRates: kept.map((l) => whole.kept[0].logRates[l]) },
      truth,
      EXPOSURE,
      40,
    );
    const { frequencies, ks } = await checkFrequencies(run);
    const singletons = rowOf(frequencies, { group: '', from: 1, to: 1 });
    expect(singletons.observed).toBe(0);
    expect(singletons['q2.5']).toBeGreaterThan(50);
    expect(rowOf(ks, { group: '' }).mean).toBeGreaterThan(0.2);
    expect(sum(frequencies.filter((row) => row.group === '').map((row) => row.observed))).toBe(
      kept.length,
    );
  });
});

describe('a test table', () => {
  const table = (featureIds, sampleIds, counts, metadata) =>
    createStudy({ featureIds, sampleIds, counts, metadata });
  const study = table(
    ['a', 'b'],
    ['x', 'y', 'z'],
    [
      [30, 10, 20],
      [10, 10, 0],
    ],
    { site: ['P', 'P', 'Q'] },
  );
  const counts = groupCounts(study, { groupBy: 'site' });
  const truth = { ...HEAVY_TAILED, groups: HEAVY_TAILED.groups.slice(0, 2) };
  const run = {
    ...knownRun({ cells: counts.cells, logRates: [2, 1] }, truth, [2, 1]),
    study,
    counts,
  };

  it('is matched by ID, pooled as the run was, and given the ratio of reads', async () => {
    const test = table(
      ['c', 'b', 'a'],
      ['z', 'x', 'y'],
      [
        [0, 15, 1],
        [2, 4, 4],
        [8, 1, 5],
      ],
    );
    const heldOut = await matchHeldOut(run, test);
    expect(denseRows(heldOut.cells, 2)).toEqual([
      [6, 8],
      [8, 2],
      [16, 0],
    ]);
    expect(heldOut).toMatchObject({ newSpecies: 1, effort: 0.5, warnings: [] });
    expect([...heldOut.exposure]).toEqual([1, 0.5]);
  });

  it('may lack samples or have others, which are named', async () => {
    const test = table(
      ['a', 'c'],
      ['y', 'w'],
      [
        [40, 1],
        [0, 9],
      ],
    );
    const heldOut = await matchHeldOut(run, test);
    expect(heldOut).toMatchObject({ newSpecies: 0, effort: 2 });
    expect([...heldOut.exposure]).toEqual([(2 * 2) / 3, 0]);
    const { warnings, logLikelihood, ks } = await evaluate(run, test);
    expect(warnings.join(' ')).toMatch(/not in the run: 1 sample \("w"\).*2 samples \("x", "z"\)/);
    expect(logLikelihood.mean).toBeGreaterThan(-100);
    expect(ks.map(({ group }) => group)).toEqual(['', 'P']);
  });

  it('is flagged when its groups differ in effort, unless each has its own', async () => {
    const test = table(['a'], ['x', 'y', 'z'], [[3, 3, 200]]);
    expect((await matchHeldOut(run, test)).warnings.join()).toMatch(/--effort by-group/);
    const { exposure, warnings } = await matchHeldOut(run, test, 'by-group');
    expect([...exposure]).toEqual([0.2, 10]);
    expect(warnings).toEqual([]);
  });

  it.each([
    [['a'], ['s'], /shares no sample with the run. It has "s"; the run has "x"/],
    [['x'], ['a'], /swapped: set --samples-as/],
    [['f'], ['x'], /shares no feature/],
  ])('with features %j and samples %j is refused', async (features, samples, message) => {
    await expect(evaluate(run, table(features, samples, [[5]]))).rejects.toThrow(message);
  });
});

describe('split', () => {
  const cellsOf = ({ table }) =>
    new Map(
      denseRows(table.cells, table.sampleIds.length).flatMap((row, l) =>
        row.map((count, i) => [`${table.featureIds[l]} ${table.sampleIds[i]}`, count]),
      ),
    );

  it('shares every count binomially, and loses no read', async () => {
    const { study } = await simulate();
    const parts = split(study, { fraction: 0.3 });
    const [train, test] = [cellsOf(parts.train), cellsOf(parts.test)];
    const whole = [...cellsOf(study)].filter(([, count]) => count > 0);
    expect(whole.map(([key]) => (train.get(key) ?? 0) + (test.get(key) ?? 0))).toEqual(
      whole.map(([, n]) => n),
    );
    const z = whole.map(([key, n]) => ((train.get(key) ?? 0) - 0.3 * n) / Math.sqrt(0.21 * n));
    expect(Math.abs(mean(z))).toBeLessThan(STANDARD_ERRORS / Math.sqrt(z.length));
    expect(Math.abs(mean(z.map((x) => x * x)) - 1)).toBeLessThan(
      STANDARD_ERRORS * Math.sqrt(2 / z.length),
    );
    expect(split(study, { fraction: 0.3 })).toEqual(parts);
    expect(split(study, { fraction: 0.3, seed: 2 })).not.toEqual(parts);
  });

  it('leaves out by name a sample that gets no read, and keeps the others in step', () => {
    const study = createStudy({
      counts: [[1, 5000, 4000]],
      sampleIds: ['thin', 'x', 'y'],
      taxonomy: ['Bacteria'],
      metadata: { site: ['P', 'Q', 'R'] },
    });
    const lesser = Object.values(split(study)).find(({ table }) => table.sampleIds.length === 2);
    expect(lesser.warnings.join()).toMatch(/1 sample \("thin"\)/);
    expect(lesser.metadata.columns[0].values).toEqual(['Q', 'R']);
    expect(lesser.table.taxonomy).toEqual(['Bacteria']);
    expect(() => split(createStudy({ counts: [[1]] }))).toThrow(/No read of .* went to/);
    expect(() => split(study, { fraction: 1 })).toThrow(/between 0 and 1/);
  });
});
