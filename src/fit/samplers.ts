import type { ProblemSettings, SamplerFactory } from '../sampler/types.js';
import type { GroupedCounts } from '../table/types.js';

/** Loads a sampler with its kernels, which commands that only read a run never need. */
export async function loadSampler(
  sampler: ProblemSettings['sampler'],
  {
    detection = 'none',
    habitats,
  }: Pick<ProblemSettings, 'detection'> & Pick<GroupedCounts, 'habitats'> = {},
): Promise<SamplerFactory> {
  if (sampler === 'gibbs') return (await import('../sampler/gibbs/sampler.js')).gibbsSampler;
  return detection === 'none' && !habitats
    ? (await import('../sampler/marginal/sampler.js')).marginalSampler
    : (await import('../sampler/layered/sampler.js')).layeredSampler({
        hasHabitats: habitats !== undefined,
        filtersCells: detection === 'cell',
      });
}
