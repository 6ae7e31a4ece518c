import { InvalidArgumentError, Option, type Command } from 'commander';
import { BACKENDS } from '../device/names.js';
import { DEFAULT_SEED } from '../random/stream.js';

/** A parser for options that take a number for which `valid` holds. */
export function numberWhere(valid: (value: number) => boolean, wanted: string) {
  return (text: string): number => {
    const value = text.trim() === '' ? NaN : Number(text);
    if (!Number.isFinite(value) || !valid(value)) throw new InvalidArgumentError(`Give ${wanted}.`);
    return value;
  };
}

export function wholeNumber(least: number, most = 2 ** 32 - 1) {
  const valid = (value: number) => Number.isInteger(value) && value >= least && value <= most;
  return numberWhere(valid, `a whole number from ${least} to ${most}`);
}

export const anyNumber = numberWhere(() => true, 'a number');
export const positiveNumber = numberWhere((value) => value > 0, 'a number above 0');
export const fraction = numberWhere((value) => value > 0 && value < 1, 'a number between 0 and 1');

/** A parser for options that take a comma-separated list and may be repeated. */
export function listOf<T>(parse: (text: string) => T) {
  return (text: string, earlier: T[] = []): T[] => [
    ...earlier,
    ...text.split(',').map((item) => parse(item.trim())),
  ];
}

export function seedOption(): Option {
  return new Option('--seed <n>', 'seed of the random numbers')
    .argParser(wholeNumber(0))
    .default(DEFAULT_SEED);
}

/** Adds the flags that fill `BackendOptions`. */
export function addBackendOptions(command: Command): Command {
  return command
    .addOption(
      new Option('--backend <name>', 'where kernels run').choices(BACKENDS).default('auto'),
    )
    .option('--adapter <name>', 'part of a name from `phibp devices`');
}
