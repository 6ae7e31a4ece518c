import { Option, type Command } from 'commander';
import { MAX_EFFORT } from '../forecast/limits.js';
import type { EvaluateOptions } from '../evaluation/types.js';
import { numberWhere, seedOption, wholeNumber } from './arguments.js';

export interface ForecastFlags {
  out?: string;
  draws?: number;
  seed: number;
  backtest?: string;
}

export const effortNumber = numberWhere(
  (value) => value > 0 && value <= MAX_EFFORT,
  `a number above 0 and at most ${MAX_EFFORT}`,
);

/** Adds the flags that `predict` and `evaluate` share, but for --out. */
export function addForecastOptions(command: Command): Command {
  return command
    .option(
      '--backtest <file>',
      "a backtest.json of this table (default: the one in the run's folder)",
    )
    .option(
      '--draws <n>',
      'posterior draws (default: all kept, fewer for a large table)',
      wholeNumber(2),
    )
    .addOption(seedOption());
}

function parseEffort(text: string): EvaluateOptions['effort'] {
  if (text === 'by-group') return text;
  return text.includes(',') ? text.split(',').map(effortNumber) : effortNumber(text);
}

export function testEffortOption(): Option {
  return new Option(
    '--effort <x>',
    'test exposure over fitted exposure: a number, one for each group, or by-group for the ' +
      "groups' own ratios of reads (default: the ratio of all reads)",
  ).argParser(parseEffort);
}
