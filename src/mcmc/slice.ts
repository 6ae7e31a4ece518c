import type { Stream } from '../random/stream.js';
import { exponential } from '../random/variates.js';

const MOST_STEPS_OUT = 32;
const MOST_SHRINKS = 200;

/**
 * One slice-sampling update of a number, with stepping out (Neal 2003, "Slice sampling"). Any
 * `width` is valid; about three standard deviations is cheapest. NaN counts as impossible.
 */
export function sliceStep(
  stream: Stream,
  logDensity: (x: number) => number,
  from: number,
  width: number,
): number {
  const level = logDensity(from) - exponential(stream);
  let left = from - width * stream.uniform();
  let right = left + width;
  let leftSteps = Math.floor(MOST_STEPS_OUT * stream.uniform());
  let rightSteps = MOST_STEPS_OUT - 1 - leftSteps;
  while (leftSteps-- > 0 && logDensity(left) > level) left -= width;
  while (rightSteps-- > 0 && logDensity(right) > level) right += width;
  for (let shrinks = 0; shrinks < MOST_SHRINKS; shrinks++) {
    const x = left + (right - left) * stream.uniform();
    if (logDensity(x) >= level) return x;
    if (x < from) left = x;
    else right = x;
  }
  throw new Error(`A slice sampler met a density that is not finite at ${from}.`);
}
