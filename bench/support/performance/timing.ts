import { withCompute, type BackendOptions } from '../../../src/device/compute.js';
import { quantile } from '../../../src/numeric/summary.js';
import { marginalSampler } from '../../../src/sampler/marginal/sampler.js';
import type { Sampler, SamplerSetup } from '../../../src/sampler/types.js';
import type { SamplerState } from '../../../src/run/types.js';

export async function timeStep(sampler: Sampler, iteration: number): Promise<number> {
  const started = performance.now();
  await sampler.step(iteration);
  return performance.now() - started;
}

export function median(values: readonly number[]): number {
  return quantile(Float64Array.from(values).sort(), 0.5);
}

/** The median milliseconds of `count` iterations from `first`. */
export async function timeSteps(sampler: Sampler, first: number, count: number): Promise<number> {
  const times = [];
  for (let i = 0; i < count; i++) times.push(await timeStep(sampler, first + i));
  return median(times);
}

export function withSampler<T>(
  options: BackendOptions,
  setup: SamplerSetup,
  state: SamplerState | undefined,
  work: (sampler: Sampler) => Promise<T>,
): Promise<T> {
  return withCompute(options, async (compute) => {
    const sampler = await marginalSampler.create(setup, compute, state);
    try {
      return await work(sampler);
    } finally {
      sampler.dispose();
    }
  });
}

/** The state at the end of warm-up, from which any back end can go on. */
export function warmState(options: BackendOptions, setup: SamplerSetup): Promise<SamplerState> {
  return withSampler(options, setup, undefined, async (sampler) => {
    await timeSteps(sampler, 0, setup.warmup);
    return sampler.save();
  });
}
