import { stat } from 'node:fs/promises';
import { isDeepStrictEqual } from 'node:util';
import { InputError } from '../common/errors.js';
import { DERIVED_FROM_DRAWS } from '../run/names.js';
import type { Checkpoint, Run } from '../run/types.js';
import { fit } from '../fit/fit.js';
import { checkFitOptions, type FitOptions, type ResumeOptions } from '../fit/options.js';
import { resume } from '../fit/resume.js';
import type { Study } from '../table/types.js';
import { printable } from '../common/wording.js';
import { readCheckpoint, readRun, runStatus } from './run-reader.js';
import { withRunWriter, type RunWriter } from './run-writer.js';
import { savePlan } from './unfinished-analysis.js';

export { readRun };

export interface FolderOptions {
  /** Told the names of results of earlier draws, such as report.html, that were removed. */
  onRemoved?: (names: string[]) => void;
}

export interface WriteOptions extends FolderOptions {
  /** Replace a run that is already in the folder, and the results computed from it. */
  force?: boolean;
}

/** Writes a run's directory. Files in it that are not a run's are left alone. */
export async function writeRun(
  folder: string,
  run: Run,
  options: WriteOptions = {},
): Promise<void> {
  await withRunWriter(folder, async (writer) => {
    await writer.requireRoom(options.force);
    await writer.saveRun(run, options.onRemoved);
  });
}

function checkpointing<Options extends ResumeOptions>(writer: RunWriter, options: Options) {
  const onCheckpoint = async (checkpoint: Checkpoint) => {
    await writer.saveCheckpoint(checkpoint);
    await options.onCheckpoint?.(checkpoint);
  };
  return { ...options, onCheckpoint };
}

/** `fit`, with checkpoints and then the finished run written to a folder. */
export async function fitToFolder(
  study: Study,
  folder: string,
  options: FitOptions & WriteOptions = {},
): Promise<Run> {
  return fitWithPlan(study, folder, options);
}

/** The plan of an analysis to follow comes and goes with the fit's first checkpoint. */
export async function fitWithPlan(
  study: Study,
  folder: string,
  { force, onRemoved, ...options }: FitOptions & WriteOptions,
  plan?: string,
): Promise<Run> {
  checkFitOptions(options);
  return withRunWriter(folder, async (writer) => {
    await writer.requireRoom(force);
    const onCheckpoint = async (checkpoint: Checkpoint) => {
      if (checkpoint.iteration === 0) await savePlan(folder, plan);
      await options.onCheckpoint?.(checkpoint);
    };
    const watched = checkpointing(writer, { ...options, onCheckpoint });
    const run = await fit(study, watched).catch(async (error: unknown) => {
      if (error instanceof InputError)
        await Promise.all([writer.withdrawStart(), savePlan(folder)]);
      throw error;
    });
    await writer.saveRun(run, onRemoved);
    return run;
  });
}

/** A checkpoint beside a finished run may extend it, or be a new fit of another table. */
async function holdsSameTable(folder: string, { study, counts }: Checkpoint): Promise<boolean> {
  const finished = await readRun(folder).catch(() => undefined);
  return isDeepStrictEqual([finished?.study, finished?.counts], [study, counts]);
}

/** `resume` for a folder: from its checkpoint if it has one, else from its finished run. */
export async function resumeFolder(
  folder: string,
  { onRemoved, ...options }: ResumeOptions & FolderOptions = {},
): Promise<Run> {
  if (!(await stat(folder).catch(() => undefined))?.isDirectory()) {
    throw new InputError(
      `${printable(folder)} is not a folder. Name the one that \`phibp fit --out\` wrote; unzip a zipped run.`,
    );
  }
  return withRunWriter(folder, async (writer) => {
    if ((await runStatus(folder)) === 'none') {
      throw new InputError(
        `${printable(folder)} holds no run to resume. If a fit was stopped before its first ` +
          'checkpoint, start it again.',
      );
    }
    const from = (await readCheckpoint(folder)) ?? (await readRun(folder));
    const run = await resume(from, checkpointing(writer, options));
    if (run === from) return run;
    const isExtension = 'draws' in from || (await holdsSameTable(folder, from));
    await writer.saveRun(run, onRemoved, isExtension ? DERIVED_FROM_DRAWS : undefined);
    return run;
  });
}
