import { describe, it } from 'vitest';
import { simulateFuture } from '../../src/forecast/future.js';
import { Stream } from '../../src/random/stream.js';
import { binomial } from '../../src/random/variates.js';
import { drawPopulation } from '../../src/simulation/population.js';
import {
  denseRows,
  expectSameMoments,
  EXPOSURE,
  FINITE_POOL,
  HEAVY_TAILED,
  readsOf,
  simulatedRun,
  sum,
} from './support.js';

const REPLICATES = 1500;
const ADDED = [6, 0, 4];
const NEWCOMER = { alpha: 0.45, theta: 1.2, zeta: 0.4 };

/** Features of the joint law of two tables; each species is {before, after}, by group. */
function statistics(species) {
  const count = (test) => species.filter(test).length;
  const values = {
    species: species.length,
    'new species': count(({ before }) => sum(before) === 0),
    'new singletons': count(({ before, after }) => sum(before) === 0 && sum(after) === 1),
    'new in two groups': count((s) => sum(s.before) === 0 && s.after.filter(Boolean).length > 1),
    'singletons seen again': count(({ before, after }) => sum(before) === 1 && sum(after) > 0),
  };
  for (const j of species[0]?.after.keys() ?? []) {
    const logReads = (test) => Math.log1p(sum(species.filter(test).map(({ after }) => after[j])));
    values[`arrivals in ${j}`] = count((s) => sum(s.before) > 0 && !s.before[j] && s.after[j] > 0);
    values[`doubletons in ${j}`] = count(({ before, after }) => before[j] + after[j] === 2);
    values[`reads of new species in ${j}`] = logReads(({ before }) => sum(before) === 0);
    values[`reads of singletons in ${j}`] = logReads(({ before }) => before[j] === 1);
    values[`reads of common species in ${j}`] = logReads(({ before }) => sum(before) > 5);
  }
  return values;
}

/** The larger sample drawn at once, and its reads then dated at random. */
function direct(seed, hyperparameters, before, added) {
  const stream = new Stream(seed, 1);
  const exposure = before.map((own, j) => own + added[j]);
  const { cells } = drawPopulation(stream, hyperparameters, exposure);
  return denseRows(cells, exposure.length).map((row) => {
    const after = row.map((count, j) => binomial(stream, count, added[j] / exposure[j]));
    return { before: row.map((count, j) => count - after[j]), after };
  });
}

/** A table, and then a predicted future. A new group is the last of `groups`. */
function inTwoSteps(seed, hyperparameters, groups, options) {
  const run = simulatedRun(seed, hyperparameters);
  const blank = () => new Array(groups).fill(0);
  const rows = denseRows(run.counts.cells, groups);
  const species = new Map(rows.map((before, l) => [`sp${l}`, { before, after: blank() }]));
  for (const cell of simulateFuture(run, { ...options, seed })) {
    if (!species.has(cell.feature)) species.set(cell.feature, { before: blank(), after: blank() });
    const j = cell.group === '' ? groups - 1 : run.counts.groupNames.indexOf(cell.group);
    species.get(cell.feature).after[j] = readsOf(cell);
  }
  return [...species.values()];
}

function expectSameLaw(oneWay, otherWay) {
  const [one, other] = [oneWay, otherWay].map((draw) =>
    Array.from({ length: REPLICATES }, (_, seed) => statistics(draw(seed))),
  );
  for (const name of Object.keys(one[0])) {
    const column = (sample) => sample.map((values) => values[name]);
    expectSameMoments(name, column(one), column(other));
  }
}

describe.each([
  ['an endless pool', HEAVY_TAILED],
  ['a finite pool', FINITE_POOL],
])('with %s, simulating and then predicting has the law of the larger sample', (_, truth) => {
  it('for the fitted groups', () => {
    expectSameLaw(
      (seed) => inTwoSteps(seed, truth, 3, { effort: 2, addedExposure: ADDED.map((m) => m / 2) }),
      (seed) => direct(seed, truth, EXPOSURE, ADDED),
    );
  });

  it('for a new group', () => {
    const larger = { ...truth, groups: [...truth.groups, NEWCOMER] };
    expectSameLaw(
      (seed) => inTwoSteps(seed, truth, 4, { effort: 3, newGroup: { ...NEWCOMER, exposure: 2 } }),
      (seed) => direct(seed, larger, [...EXPOSURE, 0], [0, 0, 0, 6]),
    );
  });
});
