import { drawTotalMass } from '../model/cell-draws.js';
import type { Levy } from '../model/parameters.js';
import type { Moments } from '../posterior/depth/types.js';
import type { Stream } from '../random/stream.js';
import { gamma } from '../random/variates.js';
import { scaled } from './outlook.js';

/** The law of the summed local rate of a set of clusters in one group. */
export interface Mass {
  /** Σ H of species whose clusters without a read are in the set. */
  rate: number;
  /** Of a part that has no law in closed form, and is taken as gamma. */
  rest?: Moments;
}

/**
 * The summed local rate of a set of species in one group: that of the clusters still unseen, from
 * the set's summed rate H, plus that of the clusters seen, from their summed n − αX.
 */
export function drawSetRate(stream: Stream, unseen: Levy, rate: number, shape = 0): number {
  const seen = shape > 0 ? gamma(stream, shape) / unseen.zeta : 0;
  return seen + (rate > 0 ? drawTotalMass(stream, scaled(unseen, rate)) : 0);
}

export function drawWithMoments(stream: Stream, { mean, variance }: Moments): number {
  if (!(mean > 0 && variance > 0)) return Math.max(mean, 0);
  return (gamma(stream, mean ** 2 / variance) * variance) / mean;
}

export function drawMass(stream: Stream, unseen: Levy, { rate, rest }: Mass, shape = 0): number {
  return drawSetRate(stream, unseen, rate, shape) + (rest ? drawWithMoments(stream, rest) : 0);
}
