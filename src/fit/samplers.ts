import type { FitSettings } from '../run/types.js';
import type { SamplerFactory } from '../sampler/types.js';

/** Loads a sampler with its kernels, which commands that only read a run never need. */
export async function loadSampler(name: FitSettings['sampler']): Promise<SamplerFactory> {
  return name === 'gibbs'
    ? (await import('../sampler/gibbs/sampler.js')).gibbsSampler
    : (await import('../sampler/marginal/sampler.js')).marginalSampler;
}
