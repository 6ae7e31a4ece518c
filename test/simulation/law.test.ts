import gammaln from '@stdlib/math-base-special-gammaln';
import { describe, expect, it } from 'vitest';
import { drawMtp } from '../../src/model/mtp.js';
import { laplaceExponent } from '../../src/model/parameters.js';
import { simulate, type SimulateOptions } from '../../src/simulation/simulate.js';
import { Stream } from '../../src/random/stream.js';
import { drawPopulation } from '../../src/simulation/population.js';
import { denseRow } from '../../src/table/sparse.js';
import { directLaw } from '../../bench/support/validation/direct.js';
import { goodnessOfFit, LEAST_P, standardErrorsFromZero } from '../sampler/validation/goodness.js';

const logChoose = (n: number, k: number) => gammaln(n + 1) - gammaln(k + 1) - gammaln(n - k + 1);

const SETTINGS: [string, SimulateOptions][] = [
  ['gamma', { model: 'gamma', theta: [0.5, 1.5], zeta: [1, 0.2] }],
  ['gg', { model: 'gg', alpha0: 0.7, alpha: [0.3, 0.6], theta: [1, 2], zeta: 1 }],
  ['a finite pool', { alpha0: -1.5, alpha: [0.9, 0.1], theta: [0.4, 0.7], zeta: [0.05, 3] }],
  ['a table with a test table', { alpha0: 0.3, theta: 1, zeta: 0.5, testEffort: [0.5, 3] }],
];

describe.each(SETTINGS)('simulation under %s', (_, setting) => {
  // The first group has two samples, of exposures 0.5 and 1.5, and the second one.
  const design = { ...setting, groups: 2, samples: [2, 1], exposure: [0.5, 1.5, 3] };
  const exposure = [2, 3];

  it('gives count patterns in their expected numbers, sample by sample', async () => {
    const { study, truth } = await simulate({ ...design, species: 30_000 });
    const side = 7;
    const patterns = Array.from({ length: side ** 3 - 1 }, (_, i) =>
      [1, side, side ** 2].map((unit) => Math.floor((i + 1) / unit) % side),
    );
    const totals = patterns.map(([a, b, c]) => [a + b, c]);
    const law = directLaw(totals, truth.hyperparameters, exposure);
    const expected = patterns.map(
      ([a, b], i) => law.byPattern[i] * Math.exp(logChoose(a + b, a)) * 0.25 ** a * 0.75 ** b,
    );
    expected.push(law.species - expected.reduce((sum, mean) => sum + mean));

    const observed = expected.map(() => 0);
    study.table.featureIds.forEach((_, row) => {
      const [a, b, c] = denseRow(study.table.cells, row, 3);
      observed[Math.max(a, b, c) < side ? a + side * b + side ** 2 * c - 1 : patterns.length]++;
    });
    expect(goodnessOfFit(observed, expected)).toBeGreaterThan(LEAST_P);
  });

  it('gives a Poisson number of species', async () => {
    const { hyperparameters } = (await simulate({ ...design, species: 8 })).truth;
    const { species } = directLaw([[1, 0]], hyperparameters, exposure);
    const stream = new Stream(1, 0);
    const studies = 3000;
    const observed = new Array<number>(40).fill(0);
    for (let i = 0; i < studies; i++) {
      observed[drawPopulation(stream, hyperparameters, exposure).logRates.length]++;
    }
    const expected = observed.map(
      (_, r) => studies * Math.exp(r * Math.log(species) - species - gammaln(r + 1)),
    );
    expect(species).toBeCloseTo(8, 9);
    expect(goodnessOfFit(observed, expected)).toBeGreaterThan(LEAST_P);
  });

  it('gives local rates that follow the global ones, and counts that follow the local', async () => {
    const { counts, latent, truth } = await simulate({
      ...design,
      testEffort: undefined,
      species: 15_000,
      latent: true,
    });
    const levy = truth.hyperparameters.groups[0];
    const residuals: number[][] = [[], [], []];
    // Among species seen in the second group, nothing is selected about the first.
    latent.logRates.forEach((logRate, l) => {
      const [count, elsewhere] = denseRow(counts.cells, l, 2);
      if (elsewhere === 0) return;
      const rate = Math.exp(latent.logLocalRates[0][l]);
      residuals[0].push(Math.exp(-rate) - Math.exp(-Math.exp(logRate) * laplaceExponent(levy, 1)));
      residuals[1].push(count - exposure[0] * rate);
      residuals[2].push(Number(count === 0) - Math.exp(-exposure[0] * rate));
    });
    for (const values of residuals) expect(standardErrorsFromZero(values)).toBeLessThan(4.4);
  });
});

it.each([-2, 0, 0.5, 0.95])('draws cluster sizes far into the tail at α = %f', (alpha) => {
  const levy = { alpha, theta: 1, zeta: 1 };
  const exposure = 20_000;
  const draws = 50_000;
  const octave = (size: number) => Math.floor(2 * Math.log2(size));
  const p = exposure / (1 + exposure);
  const expected = new Array<number>(42).fill(0);
  let chance = ((1 + exposure) ** alpha * p) / laplaceExponent(levy, exposure);
  for (let size = 1; size < 1e6; chance *= (p * (size - alpha)) / ++size) {
    expected[octave(size)] += draws * chance;
  }
  const stream = new Stream(2, 0);
  const observed = expected.map(() => 0);
  for (let i = 0; i < draws; i++) observed[octave(drawMtp(stream, levy, exposure))]++;
  expect(goodnessOfFit(observed, expected)).toBeGreaterThan(LEAST_P);
});

it('shares few clusters among many groups in proportion to κ_j', async () => {
  const options = { groups: 40, theta: [0.01, 0.02, 0.05], species: 10_000, latent: true };
  const { latent, truth } = await simulate(options);
  const kappas = truth.hyperparameters.groups.map((levy) => laplaceExponent(levy, 1));
  const observed = kappas.map(() => 0);
  for (const { group } of latent.clusters) observed[Number(group.slice(1)) - 1]++;
  const perKappa = latent.clusters.length / kappas.reduce((a, b) => a + b);
  const expected = kappas.map((kappa) => kappa * perKappa);
  expect(goodnessOfFit(observed, expected)).toBeGreaterThan(LEAST_P);
});
