import type { Levy } from '../model/parameters.js';
import { drawTotalMass } from '../model/cell-draws.js';
import type { Stream } from '../random/stream.js';
import { gamma } from '../random/variates.js';
import type { KeptDraw, Run } from '../run/types.js';
import type { SparseCounts } from '../table/types.js';
import { drawKnownShapes, observedShapes } from './known-clusters.js';
import { missedMass, outlookOf, scaled, type Outlook } from './outlook.js';
import { binRates, type BinnedRates } from './rate-bins.js';

/** One posterior draw, with the sums over species that the forecasts share. */
export interface Scene extends Outlook, BinnedRates {
  /** n − αX of each non-zero cell. */
  cellShapes: Float64Array;
  /** The same, summed over each group. */
  groupShapes: Float64Array;
  /** Σ H over the known species. */
  knownRate: number;
  /** A draw of Σ H over the species that no group has shown. */
  hiddenRate: number;
  /** The expected total rate of each group's community. */
  masses: Float64Array;
}

export function drawScene(
  stream: Stream,
  run: Run,
  draw: KeptDraw,
  exactUpTo: number,
  strains?: SparseCounts,
): Scene {
  const outlook = outlookOf(run, draw);
  const { pool, groups, rates } = outlook;
  const { cells } = run.counts;
  const cellShapes = strains
    ? observedShapes(cells, strains, outlook)
    : drawKnownShapes(stream, cells, outlook, exactUpTo);
  const groupShapes = new Float64Array(groups.length);
  cellShapes.forEach((shape, cell) => (groupShapes[cells.column[cell]] += shape));
  const knownRate = rates.reduce((sum, rate) => sum + rate, 0);
  return {
    ...outlook,
    ...binRates(run.counts, draw.logRates, rates),
    cellShapes,
    groupShapes,
    knownRate,
    hiddenRate: drawTotalMass(stream, pool),
    masses: groupShapes.map(
      (shape, j) => shape / groups[j].zeta + missedMass(groups[j]) * (knownRate + missedMass(pool)),
    ),
  };
}

/**
 * The summed local rate of a set of species in one group: that of the clusters still unseen, from
 * the set's summed global rate, plus that of the clusters seen, from their summed n − αX.
 */
export function drawSetRate(stream: Stream, unseen: Levy, globalRate: number, shape = 0): number {
  const seen = shape > 0 ? gamma(stream, shape) / unseen.zeta : 0;
  return seen + (globalRate > 0 ? drawTotalMass(stream, scaled(unseen, globalRate)) : 0);
}
