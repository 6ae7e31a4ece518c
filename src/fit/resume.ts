import { InputError } from '../common/errors.js';
import type { Checkpoint, FitSettings, Run } from '../run/types.js';
import { completeRun, sameDevice } from './complete.js';
import { checkResumeOptions, type ResumeOptions } from './options.js';
import { defineProblem } from './problem.js';
import { rowsOf } from '../run/rows.js';

function lastCheckpoint(run: Run): Checkpoint {
  const { study, counts, settings, kept, backend, adapter, seconds, ending } = run;
  if (!ending) {
    throw new InputError(
      'This run has no sampler state to go on from. If it was merged, extend its shards and merge them again.',
    );
  }
  const rows = rowsOf(run.draws);
  return { study, counts, settings, kept, backend, adapter, seconds, rows, ...ending };
}

function newLength(
  { settings, rows }: Checkpoint,
  { draws, maxDraws }: ResumeOptions,
): FitSettings {
  const wanted = draws ?? maxDraws;
  if (wanted === undefined) return settings;
  if (wanted < rows.length) {
    throw new InputError(
      `The run already has ${rows.length} draws per chain. Give the new total, not the number ` +
        `to add: ${rows.length + wanted} for ${wanted} more.`,
    );
  }
  return { ...settings, draws, maxDraws };
}

function needsNoMore(run: Run, { draws, maxDraws }: ResumeOptions): boolean {
  const wanted = draws ?? maxDraws;
  if (wanted === undefined || wanted === run.draws[0].chains[0].length) return true;
  return draws === undefined && run.converged;
}

/**
 * Continues from a checkpoint, or extends a finished run to `draws` per chain in all, or until it
 * converges within `maxDraws`. On the same device the draws are those of an unbroken run.
 * A finished run that needs no more is returned as it is.
 */
export async function resume(from: Checkpoint | Run, options: ResumeOptions = {}): Promise<Run> {
  checkResumeOptions(options);
  if ('draws' in from && needsNoMore(from, options)) return from;
  const checkpoint = 'draws' in from ? lastCheckpoint(from) : from;
  const settings = newLength(checkpoint, options);
  const problem = await defineProblem(checkpoint, settings);
  const device = (options.backend ?? options.adapter) ? {} : sameDevice(checkpoint);
  return completeRun(problem, () => ({ ...checkpoint, settings }), { ...options, ...device });
}
