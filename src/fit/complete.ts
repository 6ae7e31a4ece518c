import { version } from '../../package.json';
import { withCompute, type BackendOptions, type Compute } from '../device/compute.js';
import { DeviceLostError } from '../common/errors.js';
import type { Checkpoint, Run } from '../run/types.js';
import { assess } from './assess.js';
import { drive, type Ending } from './drive.js';
import { estimateMemory, requireMemory } from './memory.js';
import type { ResumeOptions } from './options.js';
import type { Problem } from '../sampler/types.js';
import { chainsOf } from '../run/rows.js';
import { chainIds } from './settings.js';

/** Losses of the device in a row, with no checkpoint between them, that end a run. */
const MOST_LOSSES = 3;
/** A driver needs a moment after a reset; the wait grows with each loss. */
const RESET_MILLISECONDS = 500;

type Device = Pick<Run, 'backend' | 'adapter'>;

const HOST: Device = { backend: 'cpu', adapter: 'CPU' };

export function deviceOf(compute: Compute): Device {
  return compute.kind === 'gpu' ? { backend: 'gpu', adapter: compute.gpu.name } : HOST;
}

/** The options that open a device again. */
export function sameDevice({ backend, adapter }: Device): BackendOptions {
  return { backend, adapter: backend === 'gpu' ? adapter : undefined };
}

/** The checkpoint as it goes on here, with a note where that changes the draws. */
function relocate(checkpoint: Checkpoint, compute: Compute): Checkpoint {
  const device = deviceOf(compute);
  const before = `${checkpoint.adapter} with phibp ${checkpoint.version}`;
  const after = `${device.adapter} with phibp ${version}`;
  const notes = [...checkpoint.notes];
  if (compute.kind === 'cpu' && compute.warning) notes.push(compute.warning);
  if (checkpoint.state && before !== after) {
    notes.push(
      `The run moved from ${before} to ${after} after ${checkpoint.iteration} iterations. ` +
        'Its draws are valid, but differ from those of an unbroken run.',
    );
  }
  return { ...checkpoint, ...device, version, notes };
}

function toRun(ending: Ending, { columns }: Problem): Run {
  const { study, counts, settings, kept, backend, adapter, seconds, state, notes } = ending;
  const draws = columns.map(({ name, group }, p) => ({
    name,
    group,
    chains: chainsOf(ending.rows, p, settings.chains),
  }));
  const chains = chainIds(settings).map((stream, c) => ({
    seed: settings.seed,
    stream,
    acceptance: ending.acceptance[c],
  }));
  const quality = assess({ draws, chains, settings });
  return {
    ...{ study, counts, settings, draws, kept, backend, adapter, seconds },
    ...quality,
    warnings: [...notes, ...quality.warnings],
    ending: { state, iteration: ending.iteration, version, notes },
  };
}

/**
 * Samples from the checkpoint that `begin` gives to the end of the run. When the device is lost,
 * it is opened anew and sampling goes on from the last checkpoint.
 */
export async function completeRun(
  problem: Problem,
  begin: (compute: Compute) => Checkpoint,
  options: ResumeOptions,
): Promise<Run> {
  let latest: Checkpoint | undefined;
  let losses = 0;
  const onCheckpoint = (checkpoint: Checkpoint) => {
    latest = checkpoint;
    losses = 0;
    return options.onCheckpoint?.(checkpoint);
  };
  const attempt = async (compute: Compute) => {
    const start = latest ?? relocate(begin(compute), compute);
    if (!latest) {
      const { settings, backend, adapter, iteration } = start;
      const memory = estimateMemory(start, problem, compute);
      requireMemory(memory, options.maxMemory);
      await onCheckpoint(start);
      options.onStart?.({ settings, backend, adapter, iteration, memory: memory.total });
      options.signal?.throwIfAborted();
    }
    return drive(start, problem, compute, { ...options, onCheckpoint });
  };
  for (;;) {
    try {
      const device = problem.hostOnly ? sameDevice(HOST) : latest && sameDevice(latest);
      const ending = await withCompute({ ...options, ...device }, attempt, problem.factory.checks);
      return toRun(ending, problem);
    } catch (error) {
      if (!(error instanceof DeviceLostError) || ++losses >= MOST_LOSSES) throw error;
      options.onProgress?.({ stage: 'Reopening the lost GPU', done: losses, total: MOST_LOSSES });
      await new Promise((resolve) => setTimeout(resolve, losses * RESET_MILLISECONDS));
    }
  }
}
