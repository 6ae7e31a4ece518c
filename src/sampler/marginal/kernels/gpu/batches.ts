// How chains are split into batches on a device, and work into submissions.
import { InputError } from '../../../../common/errors.js';
import type { Dispatch, Gpu, Part } from '../../../../device/gpu.js';
import { splitChains } from '../engine.js';
import { SPAN_WORDS } from './spans.js';

export const VEC4 = 16;

export interface Step extends Dispatch {
  /** Cells × chains. */
  work: number;
}

/**
 * Cells × chains in one submission. A software adapter takes some tenths of a second over its
 * share, and the slowest GPUs about as long over theirs: a watchdog allows 2 s.
 */
const WORK_PER_SUBMISSION = { software: 1 << 20, hardware: 1 << 23 };

/** Batches are multiples of this many chains, so that lanes that run together share a species. */
const LANES = { software: 8, hardware: 32 };

export const MOST_CHAINS_PER_BATCH = 256;

function kindOf(gpu: Gpu) {
  return gpu.software ? 'software' : 'hardware';
}

/** Runs the steps, in as few submissions as a watchdog allows, and reads their answer. */
export async function run(
  gpu: Gpu,
  steps: readonly Step[],
  ...answer: Part[]
): Promise<Float32Array> {
  const most = WORK_PER_SUBMISSION[kindOf(gpu)];
  let [first, work] = [0, 0];
  steps.forEach((step, i) => {
    if (i > first && work + step.work > most) {
      gpu.submit(steps.slice(first, i));
      [first, work] = [i, 0];
    }
    work += step.work;
  });
  return new Float32Array(await gpu.submitAndRead(steps.slice(first), ...answer));
}

/**
 * As few batches as the binding limit allows, but two on a GPU, which then never waits for the host.
 * `perChain` and `shared` are the bytes of the largest buffer of each kind.
 */
function splitOnDevice(gpu: Gpu, chains: number, perChain: number, shared: number) {
  const { bindingBytes } = gpu.limits;
  const needed = Math.max(perChain, shared) + VEC4;
  if (needed > bindingBytes) {
    throw new InputError(
      `One chain of this table needs a buffer of ${needed} bytes, and ${gpu.name} allows ` +
        `${bindingBytes}. Use --backend cpu.`,
    );
  }
  const fitting = Math.min(Math.floor((bindingBytes - VEC4) / perChain), MOST_CHAINS_PER_BATCH);
  // A GPU's two batches come before full lanes: few chains mean a table that fills it anyway.
  const half = 2 ** Math.floor(Math.log2(Math.max(chains / 2, 1)));
  const lanes = gpu.software ? LANES.software : Math.min(LANES.hardware, half);
  const unit = fitting >= lanes ? lanes : 1;
  const parts = Math.ceil(chains / (fitting - (fitting % unit)));
  return splitChains(chains, gpu.software ? parts : Math.max(parts, 2), unit);
}

export function planBatches(gpu: Gpu, chains: number, perChain: number, shared: number) {
  const plan = splitOnDevice(gpu, chains, perChain, shared);
  const cellsPerPiece = Math.min(
    WORK_PER_SUBMISSION[kindOf(gpu)] / Math.max(...plan.map(({ size }) => size)),
    (gpu.limits.bindingBytes - VEC4) / (4 * SPAN_WORDS),
  );
  return { plan, cellsPerPiece };
}
