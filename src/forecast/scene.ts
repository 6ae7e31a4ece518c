import { visitsOf, type Visit } from '../posterior/depth/visit.js';
import type { Stream } from '../random/stream.js';
import type { KeptDraw, Run } from '../run/types.js';
import type { SparseCounts } from '../table/types.js';
import { ClosedForms } from './closed-forms.js';
import { GridSums } from './grid-sums.js';
import { drawKnownShapes, observedShapes } from './known-clusters.js';
import type { Mass } from './mass.js';
import { isPlain, missedMass, outlookOf, type Outlook } from './outlook.js';
import type { Unreported } from './unreported.js';

/** One posterior draw, with the sums over species that the forecasts share. */
export interface Scene extends Outlook {
  unreported: Unreported;
  /** n − αX of each non-zero cell. */
  cellShapes: Float64Array;
  /** The same, summed over each group. */
  groupShapes: Float64Array;
  /** Σ H over the species that each group shows. */
  shownRates: Float64Array;
  /** In a visit's group, the species that the table lacks. */
  unseen(visit: Visit): Mass;
  /** There, the clusters of known species that the table does not show. */
  unshown(visit: Visit): Mass;
  /** The expected total rate of each group's community. */
  masses: Float64Array;
}

/** `depth` is the largest multiple of the table's exposure that will be asked about. */
export function unreportedOf(run: Run, draw: KeptDraw, depth?: number): Unreported {
  return isPlain(run) ? new ClosedForms(run, draw) : new GridSums(run, draw, depth);
}

export interface SceneOptions {
  /** The count up to which the clusters of a cell are an exact draw. */
  exactUpTo: number;
  strains?: SparseCounts;
  depth: number;
}

export function drawScene(
  stream: Stream,
  run: Run,
  draw: KeptDraw,
  { exactUpTo, strains, depth }: SceneOptions,
): Scene {
  const outlook = outlookOf(run, draw);
  const { groups, rates, populationOf, exposure } = outlook;
  const { cells } = run.counts;
  const cellShapes = strains
    ? observedShapes(cells, strains, outlook)
    : drawKnownShapes(stream, cells, outlook, exactUpTo);
  const groupShapes = new Float64Array(groups.length);
  const shownRates = new Float64Array(groups.length);
  for (let cell = 0; cell < cellShapes.length; cell++) {
    groupShapes[cells.column[cell]] += cellShapes[cell];
    shownRates[cells.column[cell]] += rates[populationOf[cell]];
  }
  const unreported = unreportedOf(run, draw, depth);
  const unshown = unreported.unshown();
  const now = unreported.after(visitsOf(groups, exposure, 0));
  return {
    ...outlook,
    unreported,
    cellShapes,
    groupShapes,
    shownRates,
    unseen: unreported.drawUnseen(stream),
    unshown: (visit) => unshown(visit, visit.group === undefined ? 0 : shownRates[visit.group]),
    masses: groupShapes.map(
      (shape, j) =>
        shape / groups[j].zeta + missedMass(groups[j]) * shownRates[j] + now.missedIn(j),
    ),
  };
}
