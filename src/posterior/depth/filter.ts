// The pipeline's filter, applied to fewer reads. Each cell, or each species, has one uniform U and
// is reported when U ≤ d(n). One that is reported at n is so at n′ with chance d(n′) / d(n).
import { detectionChances, LARGEST_FILTERED, type DetectionKind } from '../../model/detection.js';
import type { Stream } from '../../random/stream.js';
import type { KeptDraw } from '../../run/types.js';
import { rowSums } from '../../table/sparse.js';
import type { SparseCounts } from '../../table/types.js';

export interface Filter {
  kind: DetectionKind;
  /** d(0) to d(`LARGEST_FILTERED`). */
  chances: Float64Array;
}

/** The mean curve of the draws, if their model has a filter. */
export function filterOf(draws: readonly Pick<KeptDraw, 'hyperparameters'>[]): Filter | undefined {
  const curves = draws.flatMap(({ hyperparameters }) => hyperparameters.detection ?? []);
  if (curves.length === 0) return undefined;
  const chances = new Float64Array(LARGEST_FILTERED + 1);
  for (const curve of curves) {
    detectionChances(curve).forEach((chance, n) => (chances[n] += chance / curves.length));
  }
  return { kind: curves[0].kind, chances };
}

export function chanceAt({ chances }: Filter, count: number): number {
  return count < chances.length ? chances[count] : 1;
}

/** The fewest reads with which a count that was reported would still be reported. */
function drawThreshold(stream: Stream, filter: Filter, count: number): number {
  const uniform = stream.uniform() * chanceAt(filter, count);
  let least = 1;
  while (chanceAt(filter, least) < uniform) least++;
  return least;
}

/**
 * The units that a filter keeps or drops as one, which are cells or species, each with its
 * threshold. Unit u has the cells `start[u]` to `start[u + 1] - 1`.
 */
export function drawUnits(stream: Stream, cells: SparseCounts, filter?: Filter) {
  const { length } = cells.count;
  const start =
    filter?.kind === 'total' ? cells.start : Uint32Array.from({ length: length + 1 }, (_, i) => i);
  const unitOf = new Uint32Array(length);
  const thresholds = rowSums({ ...cells, start }).map((total, unit) => {
    unitOf.fill(unit, start[unit], start[unit + 1]);
    return filter ? drawThreshold(stream, filter, total) : 1;
  });
  return { start, unitOf, thresholds };
}
