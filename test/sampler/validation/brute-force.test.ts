// Both samplers against the posterior of a tiny table, as bench/tiny-posterior.ts integrates it.
import { describe, expect, it } from 'vitest';
import {
  asGroups,
  asHabitats,
  freeValues,
  runChains,
} from '../../../bench/support/validation/chains.js';
import { withCompute } from '../../../src/device/compute.js';
import { mcseMean } from '../../../src/diagnostics/convergence.js';
import { loadSampler } from '../../../src/fit/samplers.js';
import { mean } from '../../../src/numeric/summary.js';
import { gibbsSampler, gibbsWithPaperProposals } from '../../../src/sampler/gibbs/sampler.js';
import { marginalSampler } from '../../../src/sampler/marginal/sampler.js';
import { requireGpu } from '../../support/gpu.js';
import { sparse } from '../../../bench/support/validation/direct.js';
import integrals from '../../fixtures/tiny-posterior.json';
import layeredIntegrals from '../../fixtures/tiny-layered-posterior.json';
import { onLogScale, TINY, TINY_LAYERED } from '../../../bench/support/validation/tiny.js';
import { withEveryMove } from '../../../bench/support/validation/every-move.js';

/** Correct samplers exceed this in one of the 160 comparisons about once in 10,000 runs. */
const LARGEST_Z = 5;

const SAMPLERS = [
  { name: 'marginal', factory: marginalSampler, backend: 'cpu' },
  { name: 'marginal', factory: marginalSampler, backend: 'gpu' },
  { name: 'gibbs', factory: gibbsSampler, backend: 'cpu' },
  { name: 'gibbs', factory: gibbsSampler, backend: 'gpu' },
];

const plainCase = (index) => ({
  counts: asGroups(sparse(TINY.rows), TINY.exposure),
  spec: TINY.specs[index],
  moments: integrals[index],
  schedule: { chains: 16, warmup: 150, draws: 750, thin: 1 },
});

async function compare(factory, backend, { counts, spec, moments, schedule }, unchecked = []) {
  const target = { counts, spec, seed: 1 };
  const draws = Array.from({ length: schedule.chains }, () => []);
  await withCompute({ backend, threads: 1 }, (compute) =>
    runChains(factory, compute, target, schedule, (sampler, chains) => {
      for (const c of chains) draws[c].push(freeValues(sampler.hyperparameters(c), spec));
    }),
  );
  const parameters = Object.entries(moments);
  expect([...Object.keys(moments), ...unchecked]).toEqual(Object.keys(draws[0][0]));
  for (const [name, exact] of parameters) {
    const standardised = draws.map((chain) =>
      Float64Array.from(chain, (draw) => (onLogScale(name, draw[name]) - exact.mean) / exact.sd),
    );
    const excess = standardised.map((chain) => chain.map((z) => z * z - 1));
    for (const [moment, chains] of Object.entries({ mean: standardised, variance: excess })) {
      const error = Math.hypot(mcseMean(chains), (moment === 'mean' ? 1 : 2) * exact.error);
      const miss = mean(chains.map(mean));
      expect(Math.abs(miss), `${moment} of ${name}`).toBeLessThan(LARGEST_Z * error);
      expect(error, `error of the ${moment} of ${name}`).toBeLessThan(0.15);
    }
  }
}

describe.each(SAMPLERS)('$name on the $backend', ({ factory, backend }) => {
  TINY.specs.forEach(({ model, zeta }, index) => {
    it(`has the moments of the ${model} posterior, with ζ = ${zeta}`, async (context) => {
      if (backend === 'gpu') await requireGpu(context);
      await compare(factory, backend, plainCase(index));
    });
  });
});

it("gibbs with the paper's proposals has the same moments", () =>
  compare(gibbsWithPaperProposals, 'cpu', plainCase(1)));

describe('with detection and habitats', () => {
  const schedule = { chains: 8, warmup: 100, draws: 200, thin: 1 };

  // The calibration study runs every layer on both back ends.
  TINY_LAYERED.forEach(({ name, counts, spec }, index) => {
    const backend = index % 2 === 0 ? 'cpu' : 'gpu';
    it(`has the moments of the posterior under ${name}, on the ${backend}`, async (context) => {
      if (backend === 'gpu') await requireGpu(context);
      const factory = withEveryMove({ ...spec, habitats: counts.habitats });
      await compare(factory, backend, { counts, spec, moments: layeredIntegrals[index], schedule });
    });
  });

  it('has the moments of the plain posterior if the shape is very large', async () => {
    // Under `gamma`, as the tail of α₀ needs a far longer run for the same precision.
    const { counts, spec, moments } = plainCase(2);
    const habitats = asHabitats(0, 1);
    const priors = { ...spec.priors, habitatShape: { mean: Math.log(1000), sd: 0.1 } };
    const large = {
      counts: { ...counts, habitats },
      spec: { ...spec, priors },
      moments,
      schedule,
    };
    await compare(await loadSampler('marginal', { habitats }), 'cpu', large, ['shape']);
  });
});
