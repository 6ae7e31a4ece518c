import type { Adapter } from '../../../device/adapter.js';
import { checkedGpu } from '../../../device/compute.js';
import { reasonOf, type KernelCheck } from '../../../device/self-check.js';
import { effectsCheck } from '../../../effects/kernels/check.js';
import { localRatesCheck } from '../../../posterior/kernels/check.js';
import { gibbsCheck } from '../../../sampler/gibbs/kernels/check.js';
import { marginalCheck } from '../../../sampler/marginal/kernels/check.js';
import { layeredCheck } from '../../../sampler/layered/check.js';

/** Between them they run every kernel. */
export const ALL_CHECKS: readonly KernelCheck[] = [
  marginalCheck,
  layeredCheck({ hasHabitats: true, filtersCells: true }),
  gibbsCheck,
  localRatesCheck('flexible'),
  localRatesCheck('gamma'),
  effectsCheck({ family: 'counts', effects: 1 }),
];

export interface CheckResult {
  name: string;
  /** What went wrong, or null if it passed. */
  problem: string | null;
  /** With the time to compile the kernels. */
  seconds: number;
}

export async function checkAdapter(adapter: Adapter): Promise<CheckResult[]> {
  const results: CheckResult[] = [];
  for (const check of ALL_CHECKS) {
    const began = performance.now();
    const problem = await checkedGpu(adapter, [check]).then(() => null, reasonOf);
    results.push({
      name: check.name,
      problem,
      seconds: Math.round(performance.now() - began) / 1000,
    });
  }
  return results;
}
