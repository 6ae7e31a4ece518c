// The step that species, groups and the pool all take: a choice among four scored points.
//
// Slot 0 is the present point. Slot 2 is drawn from the proposal, but on the other side of its
// median along every axis; slots 1 and 3 are a fresh pair of that kind. The four are exchangeable,
// so any move among them that preserves the weights target / proposal is exact. Here the weights
// are laid around a circle, and the chain goes to the opposite place. It thus seldom stays, and
// tends to cross the median, which makes successive draws negatively correlated.
//
// When the step `walks`, slot 1 is a symmetric random-walk step, which frees a chain that the
// proposal fits badly. Its winner against slot 0 then joins two unpaired draws on the circle.
import type { Stream } from '../../random/stream.js';
import { SLOTS } from './engine.js';

/** The log-density of a logistic; 0 for a fixed coordinate, whose scale is 0. */
export function logisticLogDensity(offset: number, scale: number): number {
  if (scale === 0) return 0;
  const distance = Math.abs(offset) / scale;
  const spread = 1 + Math.exp(-distance);
  return -distance - Math.log(scale * spread * spread);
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
  return Math.log((1 + signed) / (1 - signed));
}

/** The slot to move to. It takes one uniform, and a second if the step walks. */
export function chooseSlot(
  logTarget: Float64Array,
  logDensity: Float64Array,
  walks: boolean,
  stream: Stream,
): number {
  const u = stream.uniform32();
  const held = walks && Math.log(stream.uniform32()) < logTarget[1] - logTarget[0] ? 1 : 0;
  const base = logTarget[held] - logDensity[held];
  const second = walks ? -Infinity : logTarget[1] - logDensity[1] - base;
  const third = logTarget[2] - logDensity[2] - base;
  const fourth = logTarget[3] - logDensity[3] - base;

  // The held point's weight is 1, unless that would overflow another.
  const excess = Math.max(second, third, fourth, 600) - 600;
  const first = excess > 0 ? 0 : 1;
  const twoEnd = first + Math.exp(second - excess);
  const threeEnd = twoEnd + Math.exp(third - excess);
  const total = threeEnd + Math.exp(fourth - excess);
  const across = u * first + total / 2;
  // A weight that is not a number leaves the chain where it is.
  if (!(across >= first && across < total)) return held;
  return 1 + Number(across >= twoEnd) + Number(across >= threeEnd);
}
