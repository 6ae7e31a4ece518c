import { detectionChance, type Detection } from '../model/detection.js';
import type { Stream } from '../random/stream.js';
import { rowSums, SparseBuilder } from '../table/sparse.js';
import type { SparseCounts } from '../table/types.js';

/**
 * The counts that a pipeline reports, in the same rows. A cell, or under `total` a species, has
 * one uniform whatever its count, so what is reported at one depth is reported at any greater one.
 */
export function filterCounts(
  stream: Stream,
  cells: SparseCounts,
  groups: number,
  detection?: Detection,
): SparseCounts {
  if (!detection) return cells;
  const { start, column, count } = cells;
  const reported = new SparseBuilder();
  rowSums(cells).forEach((total, l) => {
    for (let cell = start[l]; cell < start[l + 1]; cell++) {
      const [part, reads] = detection.kind === 'cell' ? [column[cell], count[cell]] : [0, total];
      if (stream.seek(l, part).uniform() <= detectionChance(detection, reads)) {
        reported.add(l, column[cell], count[cell]);
      }
    }
  });
  return reported.build(start.length - 1, groups);
}

/** `whole` less `part`, which has no cell that `whole` lacks. */
export function remainder(whole: SparseCounts, part: SparseCounts, groups: number): SparseCounts {
  const rest = new SparseBuilder();
  const species = whole.start.length - 1;
  for (let l = 0, taken = 0; l < species; l++) {
    for (let cell = whole.start[l]; cell < whole.start[l + 1]; cell++) {
      const shared = taken < part.start[l + 1] && part.column[taken] === whole.column[cell];
      rest.add(l, whole.column[cell], whole.count[cell] - (shared ? part.count[taken++] : 0));
    }
  }
  return rest.build(species, groups);
}
