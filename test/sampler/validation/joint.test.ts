// The joint-distribution test. Parameters from the prior, a table from them and a posterior draw
// given that table must together have the model's joint law: the truth ranks uniformly among the
// draws, and over all tables the draws follow the prior. The tables are so small that the priors,
// and any Jacobian or proposal density, weigh as much as the data.
import { describe, expect, it } from 'vitest';
import { freeValues } from '../../../bench/support/validation/chains.js';
import { drawTable, ranksByQuantity, rankTruth } from '../../../bench/support/validation/ranks.js';
import { chiSquareTail, uniformityTest } from '../../../bench/support/validation/statistics.js';
import { onLogScale } from '../../../bench/support/validation/tiny.js';
import { DEFAULT_PRIORS, MODELS } from '../../../src/model/priors.js';
import { Stream } from '../../../src/random/stream.js';
import { mean, variance } from '../../../src/numeric/summary.js';
import { marginalSampler } from '../../../src/sampler/marginal/sampler.js';

const REPLICATES = 200;
/** Prior draws need no fit, so each replicate brings several. */
const PRIOR_DRAWS = 20;
/** Correct code fails one of the 80 tests in about 1 of 1,000 runs. */
const LEAST_P = 1e-5;

const priors = { ...DEFAULT_PRIORS, theta0: { mean: 0.5, sd: 0.7 }, zeta: { mean: -2, sd: 2 } };
const design = {
  exposure: [1, 2],
  largestCount: 1e6,
  mostSpecies: 12,
  schedule: { chains: 2, warmup: 60, draws: 10, thin: 5 },
};

/** Bounded measures of the location and spread of each kind of parameter, against its prior. */
function moments(draws) {
  const byKind = {};
  for (const [name, value] of draws.flatMap(Object.entries)) {
    const kind = name.replace(/\[.*/, '');
    if (!priors[kind]) continue;
    const z = Math.tanh((onLogScale(name, value) - priors[kind].mean) / (2 * priors[kind].sd));
    (byKind[`location of ${kind}`] ??= []).push(z);
    (byKind[`spread of ${kind}`] ??= []).push(z * z);
  }
  return Object.entries(byKind).map(([name, values]) => [name, mean(values)]);
}

async function replicate(model, seed) {
  const experiment = { ...design, spec: { model, zeta: 'learn', priors } };
  const fitted = await rankTruth(marginalSampler, { kind: 'cpu', threads: 1 }, experiment, seed);
  const stream = new Stream(seed, 0);
  const fromPrior = Array.from({ length: PRIOR_DRAWS }, () =>
    freeValues(drawTable(stream, experiment).hyperparameters, experiment.spec),
  );
  const prior = Object.fromEntries(moments(fromPrior));
  const gaps = moments(fitted.draws).map(([name, value]) => [name, value - prior[name]]);
  return { ...fitted, gaps: Object.fromEntries(gaps) };
}

function failures(replicates) {
  const ofRanks = [...ranksByQuantity(replicates)].map(([name, ranks]) => [
    `rank of ${name}`,
    uniformityTest(ranks),
  ]);
  const ofMoments = Object.keys(replicates[0].gaps).map((name) => {
    const gaps = replicates.flatMap((one) => one.gaps[name] ?? []);
    return [name, chiSquareTail((gaps.length * mean(gaps) ** 2) / variance(gaps), 1)];
  });
  expect(ofRanks.length + ofMoments.length).toBeGreaterThanOrEqual(14);
  return [...ofRanks, ...ofMoments].filter(([, p]) => !(p > LEAST_P));
}

describe('marginal keeps the joint law, with ζ learnt', () => {
  const all = [];

  it.each(MODELS)('under %s', async (model) => {
    for (let i = 0; i < REPLICATES; i++) all.push(await replicate(model, all.length));
    expect(failures(all.slice(-REPLICATES))).toEqual([]);
  });

  it('under the three together', () => {
    expect(failures(all)).toEqual([]);
  });
});
