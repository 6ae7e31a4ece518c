import { Stream } from '../random/stream.js';
import { SparseBuilder } from '../table/sparse.js';
import type { GroupedCounts } from '../table/types.js';

/**
 * The built-in table of the self-checks. The first species is in every group and the last ones in
 * one to three. Counts run from 1 to 300: beyond that, f32's own error would hide a device's.
 */
export function checkTable(species: number, groups: number): GroupedCounts {
  const stream = new Stream(1, 0);
  const cells = new SparseBuilder();
  for (let l = 0; l < species; l++) {
    const present = Math.max(Math.ceil(groups / (1 + l) ** 1.2), 1 + (l % 3));
    for (let k = 0; k < present; k++) {
      const count = Math.min(Math.floor(stream.uniform() ** -2), 300);
      cells.add(l, (l + k) % groups, count);
    }
  }
  const exposure = Float64Array.from({ length: groups }, (_, j) => 0.5 + (j % 3));
  return {
    groupNames: Array.from(exposure, (_, j) => String(j + 1)),
    exposure,
    cells: cells.build(species, groups),
    sampleGroup: Uint32Array.from(exposure.keys()),
    sampleExposure: exposure,
  };
}
