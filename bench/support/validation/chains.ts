import type { Compute } from '../../../src/device/compute.js';
import type { Hyperparameters } from '../../../src/model/parameters.js';
import type { ModelSpec } from '../../../src/model/priors.js';
import type { Sampler, SamplerFactory } from '../../../src/sampler/types.js';
import type { GroupedCounts, Habitats, SparseCounts } from '../../../src/table/types.js';

export interface Schedule {
  chains: number;
  warmup: number;
  /** Per chain. */
  draws: number;
  thin: number;
}

export interface Target {
  counts: GroupedCounts;
  spec: ModelSpec;
  seed: number;
}

/** Groups of one sample each. */
export function asGroups(
  cells: SparseCounts,
  exposure: readonly number[],
  habitats?: Habitats,
): GroupedCounts {
  return {
    ...(habitats && { habitats }),
    groupNames: exposure.map((_, j) => `G${j + 1}`),
    exposure: Float64Array.from(exposure),
    cells,
    sampleGroup: Uint32Array.from(exposure.keys()),
    sampleExposure: Float64Array.from(exposure),
  };
}

/** From the habitat of each group, numbered from 0. */
export function asHabitats(...ofGroup: number[]): Habitats {
  return { names: Array.from(new Set(ofGroup), String), ofGroup: Uint32Array.from(ofGroup) };
}

/** Drives a sampler with nothing around it, and calls `record` after each thinned iteration. */
export async function runChains(
  factory: SamplerFactory,
  compute: Compute,
  target: Target,
  { chains, warmup, draws, thin }: Schedule,
  record: (sampler: Sampler, chains: number[]) => void | Promise<void>,
): Promise<void> {
  const ids = Array.from({ length: chains }, (_, chain) => chain);
  const sampler = await factory.create(
    { ...target, chainIds: ids, startIds: ids, warmup },
    compute,
  );
  try {
    for (let done = 1; done <= warmup + draws * thin; done++) {
      await sampler.step(done - 1);
      if (done > warmup && (done - warmup) % thin === 0) await record(sampler, ids);
    }
  } finally {
    sampler.dispose();
  }
}

/** The free hyperparameters. */
export function freeValues(
  { alpha0, theta0, groups, detection, habitatShape }: Hyperparameters,
  { model, zeta }: Pick<ModelSpec, 'model' | 'zeta'>,
): Record<string, number> {
  const values: Record<string, number> = model === 'gamma' ? { theta0 } : { alpha0, theta0 };
  for (const name of ['alpha', 'theta', 'zeta'] as const) {
    if ((name === 'alpha' && model === 'gamma') || (name === 'zeta' && zeta !== 'learn')) continue;
    groups.forEach((levy, j) => (values[`${name}[${j + 1}]`] = levy[name]));
  }
  if (detection) {
    const { floor, midpoint, slope } = detection;
    Object.assign(values, { floor, midpoint, slope });
  }
  return habitatShape ? { ...values, shape: habitatShape } : values;
}
