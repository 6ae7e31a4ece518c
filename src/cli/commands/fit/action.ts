import { fitWithPlan, type FolderOptions } from '../../../node/run-folder.js';
import { describePlan, describeRun } from '../../../store/describe.js';
import { drawsPerChain } from '../../../store/tables.js';
import type { Run } from '../../../run/types.js';
import { pickFitOptions, type Plan, type ResumeOptions } from '../../../fit/options.js';
import { shellPath } from '../../../common/shell.js';
import type { Study } from '../../../table/types.js';
import { printable } from '../../../common/wording.js';
import type { FitFlags } from './options.js';
import { withProgress } from '../../progress.js';
import { printWarnings } from '../../results.js';

const STOP_SIGNALS = ['SIGINT', 'SIGTERM'] as const;

export function printRemoved(names: string[]): void {
  process.stderr.write(`Removed results of the earlier draws: ${names.join(', ')}\n`);
}

/** Turns a first Ctrl-C into an error with this message. A second one ends the process. */
export async function untilInterrupted<T>(
  message: string,
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const controller = new AbortController();
  const stopListening = () => STOP_SIGNALS.forEach((name) => process.off(name, stop));
  function stop() {
    stopListening();
    controller.abort(new Error(message));
  }
  STOP_SIGNALS.forEach((name) => process.on(name, stop));
  try {
    return await work(controller.signal);
  } finally {
    stopListening();
  }
}

/** Shows progress, and turns Ctrl-C into a checkpoint. */
export async function sampleInto(
  folder: string,
  work: (task: ResumeOptions & FolderOptions) => Promise<Run>,
) {
  const onStart = (plan: Plan) => process.stderr.write(`${describePlan(plan)}\n`);
  // Held back until the progress bar has left the screen.
  let removed: string[] = [];
  const hooks = { onStart, onRemoved: (names: string[]) => (removed = names) };
  const message = `Interrupted. To go on: phibp resume ${shellPath(folder)}`;
  const run = await untilInterrupted(message, (signal) =>
    withProgress((task) => work({ ...task, ...hooks, signal })),
  );
  if (removed.length > 0) printRemoved(removed);
  return run;
}

/** Fits as the flags say, with progress and checkpoints, and writes the run. */
export function fitWithFlags(study: Study, flags: FitFlags, analysisPlan?: string): Promise<Run> {
  const options = { ...pickFitOptions(flags), priors: flags.prior, force: flags.force };
  return sampleInto(flags.out, (task) =>
    fitWithPlan(study, flags.out, { ...options, ...task }, analysisPlan),
  );
}

/** Warnings on standard error, and the closing summary on standard output. */
export function printRun(run: Run, folder: string): void {
  printWarnings(run.warnings);
  const lines = describeRun(run);
  if (!run.converged && run.ending) {
    const cap = Math.max(4 * drawsPerChain(run), 2000);
    lines.push(`To sample on: phibp resume ${shellPath(folder)} --max-draws ${cap}`);
  }
  console.log(lines.join('\n'));
}

export function printNextSteps({ settings }: Run, folder: string): void {
  const next = settings.shard
    ? 'join the shards with phibp merge'
    : `phibp diversity ${shellPath(folder)}, or phibp report ${shellPath(folder)}`;
  console.log(
    `The run is in ${printable(folder)}; summary.tsv lists every parameter.\nNext: ${next}`,
  );
}
