import { listOf, type LayeredLayout } from './layout.js';

/** Of a rate with a count beyond the polynomial's range, and of any other. */
const COPIES = { large: 8, small: 4 };
/** In a habitat of more groups than this, the others place the rates, and fewer copies do as well. */
const CROWDED = { groups: 4, large: 2, small: 1 };

/** In a habitat of no more groups than this, every group's counts bear on the mover. */
export const FEW_GROUPS = 2;

/** What a request for the habitats' scores covers. */
export interface Aim {
  habitats: Uint32Array;
  /** How many copies of a population's rate are summed over. */
  copiesOf(population: number): number;
}

/** Copies go to the rates that hold a mover back: those with reads in it, or in its only mate. */
export function aimAt(layout: LayeredLayout, movers?: Uint32Array): Aim {
  const { cells, habitats, habitatOfGroup, habitatOf, members } = layout;
  const { start, firstLarge, column } = cells.bySpecies;
  const moves = new Uint8Array(cells.groups);
  for (const j of movers ?? []) moves[j] = 1;
  return {
    habitats: movers?.map((j) => habitatOfGroup[j]) ?? Uint32Array.from(Array(habitats).keys()),
    copiesOf(row) {
      if (!movers) return 1;
      const k = habitatOf[row];
      const groups = members.start[k + 1] - members.start[k];
      let bears = groups <= FEW_GROUPS;
      for (let cell = start[row]; !bears && cell < start[row + 1]; cell++)
        bears = moves[column[cell]] === 1;
      if (!bears) return 1;
      const { large, small } = groups > CROWDED.groups ? CROWDED : COPIES;
      return firstLarge[row] < start[row + 1] ? large : small;
    },
  };
}

export function groupsOf({ members }: LayeredLayout, habitats: Uint32Array): Uint32Array {
  return Uint32Array.from([...habitats].flatMap((k) => [...listOf(members, k)]));
}
