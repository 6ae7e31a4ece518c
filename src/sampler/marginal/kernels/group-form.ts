// The law of a group's independent proposals, as offsets from its centre. Warm-up fits it and
// the engines draw from it.
//
// A small group's posterior is far from normal. As ζ falls the likelihood levels off, which
// leaves log ζ a long left tail, and logit α and log κ_j follow a power of ζ, not its log. So
// log ζ is drawn first, from a two-piece logistic mixed with a left tail, and the other two
// coordinates get logistic noise around that curve.

import { exp } from '../../../numeric/quick.js';

/** Places in a group's record. Scales are those of logistics, and zero for a fixed coordinate. */
export const FORM = {
  zetaLeft: 0,
  zetaRight: 1,
  /** The share of draws of log ζ that come from the left tail; the left half makes room for them. */
  tailShare: 2,
  alphaSlope: 3,
  kappaSlope: 4,
  /** A lower Cholesky factor for logit α and log κ_j, given log ζ. */
  alphaScale: 5,
  kappaByAlpha: 6,
  kappaScale: 7,
  stride: 8,
} as const;

/** A logistic's scale per sd of its target. It is a fifth too wide, since a thin tail traps chains. */
export const LOGISTIC_SCALE = 0.66;

const BEND_POWER = 0.6;
const LARGEST_BEND = 3;

/** The curve that the other coordinates follow as log ζ moves by `offset`; its slope at 0 is 1. */
export function bend(offset: number): number {
  return (exp(BEND_POWER * Math.min(offset, LARGEST_BEND)) - 1) / BEND_POWER;
}
