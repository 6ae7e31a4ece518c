// The axes of the saddle point's correction table. shaders/model/cell-law/correction.wgsl repeats them.

import { log } from '../../numeric/quick.js';

/** Counts up to this use the Stirling polynomial, and larger ones the saddle point. */
export const LARGEST_SMALL_COUNT = 8;

/** Nodes along each axis. */
export const NODES = { alpha: 57, count: 21, spread: 128 } as const;

const ALPHA_BEND = 8;
const ALPHA_STRETCH = 2.735;
const LOG_FIRST_COUNT = Math.log(LARGEST_SMALL_COUNT + 1);
const COUNT_BEND = 4;
const COUNT_STRETCH = 1.2;
const SPREAD_FROM = -7.5;
const SPREAD_TO = 3.3;

// Each pair maps a value to [0, 1] along its axis, and back. The axes bend so that nodes
// are dense where the correction curves most: at small α, at small counts and near spread 0.

export const alphaAxis = {
  position: (logBeta: number) => (ALPHA_STRETCH * logBeta) / (logBeta - ALPHA_BEND),
  logBeta: (position: number) => (ALPHA_BEND * position) / (position - ALPHA_STRETCH),
};

export const countAxis = {
  position(logCount: number) {
    const above = logCount - LOG_FIRST_COUNT;
    return (COUNT_STRETCH * above) / (above + COUNT_BEND);
  },
  logCount: (position: number) =>
    LOG_FIRST_COUNT + (COUNT_BEND * position) / (COUNT_STRETCH - position),
};

/** The spread is y + log β, the log of the number of clusters that set the count's width. */
export const spreadAxis = {
  position(spread: number) {
    const half = Math.abs(spread) / 2;
    const asinh = Math.sign(spread) * log(half + Math.sqrt(half * half + 1));
    return (asinh - SPREAD_FROM) / (SPREAD_TO - SPREAD_FROM);
  },
  spread: (position: number) => 2 * Math.sinh(SPREAD_FROM + position * (SPREAD_TO - SPREAD_FROM)),
};
