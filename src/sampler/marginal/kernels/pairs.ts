// Logistic proposals in opposite pairs. Slot 2 is drawn on the other side of the proposal's median
// from the present point, along every axis; slots 1 and 3 are a fresh pair of that kind. When a step
// `walks`, nothing is paired. src/sampler/marginal/choice.ts chooses among the slots.
import { SLOTS } from './engine.js';
import { exp, log } from '../../../numeric/quick.js';

/** The log-density of a logistic; 0 for a fixed coordinate, whose scale is 0. */
export function logisticLogDensity(offset: number, scale: number): number {
  if (scale === 0) return 0;
  const distance = Math.abs(offset) / scale;
  const spread = 1 + exp(-distance);
  return -distance - log(scale * spread * spread);
}

/**
 * Fills slots 1 to 3 of `noise` with uniforms on (−1, 1) along one axis, from those on (0, 1) in
 * the same slots of `u`. `present` is slot 0's offset from the median.
 */
export function pairedNoise(
  u: Float64Array,
  present: number,
  walks: boolean,
  noise: Float64Array,
): void {
  for (let slot = 1; slot < SLOTS; slot++) noise[slot] = 2 * u[slot] - 1;
  if (walks) return;
  noise[2] = present < 0 ? Math.abs(noise[2]) : -Math.abs(noise[2]);
  noise[3] = noise[1] < 0 ? Math.abs(noise[3]) : -Math.abs(noise[3]);
}

/** A standard logistic from a uniform on (−1, 1). */
export function logisticNoise(signed: number): number {
  return log((1 + signed) / (1 - signed));
}
