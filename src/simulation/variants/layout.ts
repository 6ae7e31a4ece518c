import { InputError } from '../../common/errors.js';
import { DEFAULT_SEED, Stream } from '../../random/stream.js';
import { settleDesign, type Design } from '../design.js';
import { checkOptions, type SimulateOptions } from '../options.js';
import { USE } from '../../random/purposes.js';
import type { TrueCoefficient } from './types.js';

/** The groups, samples and parameters that the options ask for, and a stream for all else. */
export function startSimulation(options: SimulateOptions): { stream: Stream; design: Design } {
  const checked = checkOptions(options);
  const stream = new Stream(checked.seed ?? DEFAULT_SEED, USE.simulate);
  return { stream, design: settleDesign(stream, checked) };
}

/** The default coefficients, with the given values in their place. */
export function trueCoefficients(
  defaults: Record<string, number>,
  given: readonly number[] = Object.values(defaults),
): TrueCoefficient[] {
  const terms = Object.keys(defaults);
  if (given.length === terms.length) return terms.map((term, k) => ({ term, value: given[k] }));
  throw new InputError(`--coefficients needs ${terms.length} numbers, for ${terms.join(', ')}.`);
}

/** A covariate as it is written, so that the file holds exactly the value that was used. */
export function rounded(value: number): number {
  return Number(value.toPrecision(4));
}
