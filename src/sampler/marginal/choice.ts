// The decision that groups and the pool both take: a choice among four scored points.
//
// The present point and its proposals are two exchangeable pairs (src/sampler/marginal/kernels/pairs.ts), so
// any move among them that preserves the weights target / proposal is exact. Here the weights are
// laid around a circle, and the chain goes to the opposite place. It thus seldom stays, and tends
// to cross the median, which makes successive draws negatively correlated.
//
// When the step `walks`, slot 1 is a symmetric random-walk step, which frees a chain that the
// proposal fits badly. Its winner against slot 0 then joins two unpaired draws on the circle.
import type { Stream } from '../../random/stream.js';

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
