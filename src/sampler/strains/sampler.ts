import { Stream } from '../../random/stream.js';
import { logGamma } from '../../random/variates.js';
import type { Sampler, SamplerFactory, SamplerSetup } from '../types.js';
import type { SamplerState } from '../../run/types.js';
import { USE } from '../../random/purposes.js';
import { stateFloats, StrainChain } from './chain.js';
import type { ClusterStatistics } from './likelihood.js';

const DEFAULTS = { chains: 4, warmup: 100 };

function createSampler(
  data: ClusterStatistics,
  setup: SamplerSetup,
  saved?: SamplerState,
): Sampler {
  const { seed, chainIds, startIds, counts, spec } = setup;
  const floats = stateFloats(data.groups.length);
  const states = saved
    ? Float64Array.from(saved.strains)
    : new Float64Array(floats * chainIds.length);
  let iterations = saved?.iterations[0] ?? 0;
  const chains = chainIds.map((_, c) => {
    const state = states.subarray(c * floats, (c + 1) * floats);
    const chain = new StrainChain(state, data, counts.exposure, spec);
    if (!saved) chain.start(new Stream(seed, USE.strainsStart, startIds[c]));
    return chain;
  });

  /** H_l | x_l ~ Gamma(x_l − α₀, rate 1 + κ). */
  const logRates = (c: number) => {
    const stream = new Stream(seed, USE.strainsRates, chainIds[c], iterations);
    const { alpha0 } = chains[c].hyperparameters();
    const logRate = Math.log1p(chains[c].kappa());
    return Float32Array.from(data.clustersOfSpecies, (x) => logGamma(stream, x - alpha0) - logRate);
  };
  return {
    async step(iteration) {
      chains.forEach((chain, c) => {
        chain.step(new Stream(seed, USE.strainsStep, chainIds[c], iteration));
      });
      iterations = iteration + 1;
    },
    hyperparameters: (c) => chains[c].hyperparameters(),
    logRates: async (wanted) => wanted.map(logRates),
    // A slice step always moves.
    acceptance: () => 1,
    save: async () => ({ strains: states, iterations: Uint32Array.of(iterations) }),
    dispose() {},
  };
}

/** The sampler for observed clusters. It runs on the host: an iteration reads only histograms. */
export function strainSampler(data: ClusterStatistics): SamplerFactory {
  return {
    defaults: () => DEFAULTS,
    memory: ({ chainIds }) => 8 * chainIds.length * stateFloats(data.groups.length),
    create: async (setup, _, saved) => createSampler(data, setup, saved),
  };
}
