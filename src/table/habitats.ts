import type { GroupedCounts, Habitats, SparseCounts } from './types.js';

/** A population is one species in one habitat where it has reads. It has a rate of its own. */
export interface Populations {
  /** Species `l` has the populations `start[l]` to `start[l + 1] - 1`, habitats ascending. */
  start: Uint32Array;
  habitat: Uint32Array;
  /** The population of each non-zero cell. */
  ofCell: Uint32Array;
}

/** A table without habitats is all one. */
export function habitatsOf({
  habitats,
  exposure,
}: Pick<GroupedCounts, 'habitats' | 'exposure'>): Habitats {
  return habitats ?? { names: [''], ofGroup: new Uint32Array(exposure.length) };
}

export function populationsOf(cells: SparseCounts, { names, ofGroup }: Habitats): Populations {
  const start = new Uint32Array(cells.start.length);
  const habitat = new Uint32Array(cells.count.length);
  const ofCell = new Uint32Array(cells.count.length);
  const latest = new Int32Array(names.length).fill(-1);
  for (let l = 0, end = 0; l + 1 < start.length; start[++l] = end) {
    for (let cell = cells.start[l]; cell < cells.start[l + 1]; cell++) {
      const k = ofGroup[cells.column[cell]];
      if (latest[k] < start[l]) habitat[(latest[k] = end++)] = k;
    }
    habitat.subarray(start[l], end).sort();
    for (let population = start[l]; population < end; population++) {
      latest[habitat[population]] = population;
    }
    for (let cell = cells.start[l]; cell < cells.start[l + 1]; cell++) {
      ofCell[cell] = latest[ofGroup[cells.column[cell]]];
    }
  }
  return { start, habitat: habitat.slice(0, start[start.length - 1]), ofCell };
}

/** The rates in one draw: one for each species, and with habitats one more for each population. */
export function rateCount({ cells, habitats }: GroupedCounts): number {
  const populations = habitats ? populationsOf(cells, habitats).habitat.length : 0;
  return cells.start.length - 1 + populations;
}
