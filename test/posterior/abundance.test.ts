import { expect, it } from 'vitest';
import { exactLogPmf } from '../../src/model/cell-law-exact.js';
import { abundance } from '../../src/posterior/abundance.js';
import { drawLogLocalRate } from '../../src/model/cell-draws.js';
import { latentClusters } from '../../src/posterior/clusters.js';
import { selectCells } from '../../src/posterior/selection.js';
import { likeliestSamplingZeros } from '../../src/posterior/zeros.js';
import { Stream } from '../../src/random/stream.js';
import { mean, variance } from '../../src/numeric/summary.js';
import { simulatedRun } from './runs.js';
import { expectStandard } from './support.js';

const run = await simulatedRun({ groups: 4, species: 60, exposure: [1, 3] });
const { featureIds } = run.study.table;
const { groupNames, exposure } = run.counts;

async function localRows(options) {
  const rows = [];
  for await (const row of (await abundance(run, options)).local) rows.push(row);
  return rows;
}

/** The arguments of the cell law after the count. */
function cellOf({ feature, group }) {
  const j = groupNames.indexOf(group);
  const { logRates, hyperparameters } = run.kept[0];
  return [logRates[featureIds.indexOf(feature)], hyperparameters.groups[j], exposure[j]] as const;
}

it("gives every cell the cell law's mean rate, and shares that sum to one", async () => {
  const rows = await localRows({ draws: 300, species: 'table' });
  expect(rows).toHaveLength(4 * featureIds.length);
  const scores = rows
    .filter(({ count }) => count > 0)
    .map((row) => {
      const cell = cellOf(row);
      const step = Math.exp(exactLogPmf(row.count + 1, ...cell) - exactLogPmf(row.count, ...cell));
      expect(row.rate.observed).toBe(row.count / cell[2]);
      const expected = ((row.count + 1) * step) / cell[2];
      return { z: ((row.rate.mean - expected) / row.rate.sd) * Math.sqrt(300) };
    });
  expectStandard(scores);
  const shares = rows.filter(({ group }) => group === groupNames[1]).map(({ share }) => share);
  expect(shares.reduce((sum, share) => sum + share.mean, 0)).toBeCloseTo(1, 5);
  expect(shares.reduce((sum, share) => sum + share.observed, 0)).toBeCloseTo(1, 12);
});

it('gives a filtered cell the same figures as the whole table does', async () => {
  const features = [featureIds[40], featureIds[3]];
  const all = await localRows({ draws: 10 });
  const some = await localRows({ draws: 10, features, groups: [groupNames[2]] });
  expect(some).toHaveLength(2);
  expect(some).toEqual(
    all.filter((row) => features.includes(row.feature) && row.group === groupNames[2]),
  );
});

it('gives global rates and their shares', async () => {
  const { global } = await abundance(run, { draws: 2, species: 'table' });
  expect(global[2]).toMatchObject({ feature: featureIds[1], quantity: 'rate' });
  expect(global[2].mean).toBeCloseTo(Math.exp(run.kept[0].logRates[1]), 12);
  const shares = global.filter(({ quantity }) => quantity === 'share');
  expect(shares.reduce((sum, share) => sum + share.mean, 0)).toBeCloseTo(1, 12);
});

it('gives each zero the chance of detection that draws of its rate imply', async () => {
  const zeros = [...(await abundance(run, { draws: 2, effort: 5 })).zeros];
  expect(zeros).toHaveLength(4 * featureIds.length - run.counts.cells.count.length);
  const likeliest = likeliestSamplingZeros(run, { effort: 5, limit: 8 });
  expect(likeliest).toEqual(zeros.toSorted((a, b) => b.detection - a.detection).slice(0, 8));

  const stream = new Stream(1, 0);
  const scores = likeliest.flatMap((zero) => {
    const cell = cellOf(zero);
    const rates = new Float64Array(5000).map(() => Math.exp(drawLogLocalRate(stream, 0, ...cell)));
    expect(zero.expected_reads).toBeCloseTo(5 * cell[2] * zero.rate, 12);
    const score = (values, expected) => ({
      z: (mean(values) - expected) / Math.sqrt(variance(values) / values.length),
    });
    const found = rates.map((rate) => 1 - Math.exp(-5 * cell[2] * rate));
    return [score(rates, zero.rate), score(found, zero.detection)];
  });
  expectStandard(scores);
});

it('lists clusters that add up to each count', async () => {
  const { cells } = await latentClusters(run, { draws: 3, examples: 3 });
  expect(cells).toHaveLength(run.counts.cells.count.length);
  for (const { count, clusters, examples } of cells) {
    expect(clusters.mean).toBeCloseTo(mean(examples.map(({ counts }) => counts.length)), 9);
    for (const { counts } of examples) expect(counts.reduce((a, b) => a + b)).toBe(count);
  }
});

it('lists only the most abundant features of a very large table, and says so', () => {
  const groups = Array.from({ length: 100_000 }, (_, j) => `group ${j}`);
  const wide = { ...run, counts: { ...run.counts, groupNames: groups } };
  expect(selectCells(wide, {}).features).toHaveLength(5);
  expect(selectCells(wide, {}).notes[0]).toMatch(/Only the 5 features.*--all/);
  expect(selectCells(wide, { features: 'all' }).features).toHaveLength(featureIds.length);
});

it.each([
  [{ features: ['nobody'] }, /no feature "nobody"/],
  [{ groups: ['nowhere'] }, /no group "nowhere"/],
  [{ features: 'all', top: 2 }, /only one of/],
  [{ effort: 0 }, /above 0/],
])('refuses the options %j', async (options, message) => {
  await expect(abundance(run, options)).rejects.toThrow(message);
});
