import type { Command } from 'commander';
import type { FitOptions } from '../fit/options.js';
import { addFitOptions, type FitFlags } from './commands/fit/options.js';

export type RefitFlags = Omit<FitFlags, 'out' | 'force'>;

/** Flags of `fit` that make sense only for a run that is written to a folder. */
const FOR_STORED_RUNS = ['--out', '--force', '--shard', '--checkpoint-every'];

/** Adds the flags of `fit`, but for `without`, to a command that fits on the way and keeps no run. */
export function addRefitOptions(command: Command, without: string[] = []): Command {
  const omitted = [...FOR_STORED_RUNS, ...without];
  for (const option of addFitOptions(command.createCommand()).options) {
    if (!omitted.includes(option.long ?? '')) command.addOption(option);
  }
  return command;
}

/** The options of `fit` that the user gave, without the flags' defaults. */
export async function givenFitOptions(command: Command): Promise<FitOptions> {
  const { pickFitOptions } = await import('../fit/options.js');
  const { prior, ...flags } = command.opts<RefitFlags>();
  const given = Object.entries(flags).filter(
    ([name]) => command.getOptionValueSource(name) !== 'default',
  );
  return { ...pickFitOptions(Object.fromEntries(given)), ...(prior && { priors: prior }) };
}
