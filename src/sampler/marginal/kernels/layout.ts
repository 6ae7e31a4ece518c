import { LARGEST_SMALL_COUNT } from '../../../model/cell-law/grid.js';
import { selectRows, transpose } from '../../../table/sparse.js';
import type { GroupedCounts, SparseCounts } from '../../../table/types.js';

/**
 * A species with more cells than this is shared among several GPU lanes. `Products` of
 * polynomial.wgsl takes no more.
 */
export const LONGEST_SPECIES = 64;

/**
 * Kinds of species, in the order in which they are stored. A private species occurs in one group;
 * a large one has a count beyond the polynomial's range.
 */
const KINDS = ['privateSmall', 'sharedSmall', 'privateLarge', 'sharedLarge', 'long'] as const;
type Kind = (typeof KINDS)[number];

export interface Range {
  first: number;
  end: number;
}

/** Rows whose cells ascend by count, with the place where each row's large counts begin. */
export interface SortedCells extends SparseCounts {
  firstLarge: Uint32Array;
}

/**
 * The counts as the kernels read them. Species are renumbered so that neighbours have the same
 * kind and nearly the same numbers of small and large cells, and so take the same branches.
 */
export interface Layout {
  species: number;
  groups: number;
  logExposure: Float64Array;
  /** The table's feature behind each species. */
  feature: Uint32Array;
  kinds: Record<Kind, Range>;
  bySpecies: SortedCells;
  byGroup: SortedCells;
}

/** A cell packs into one number, count × this + column, while columns stay below it. */
export const COLUMN_RANGE = 2 ** 22;

function sortByCount({ start, column, count }: SparseCounts): SortedCells {
  const keys = Float64Array.from(count, (n, cell) => n * COLUMN_RANGE + column[cell]);
  const firstLarge = start.slice(0, -1);
  for (let row = 0; row < firstLarge.length; row++) {
    if (start[row + 1] - start[row] > 1) keys.subarray(start[row], start[row + 1]).sort();
    for (let cell = start[row]; cell < start[row + 1]; cell++) {
      count[cell] = Math.floor(keys[cell] / COLUMN_RANGE);
      column[cell] = keys[cell] - count[cell] * COLUMN_RANGE;
      if (count[cell] <= LARGEST_SMALL_COUNT) firstLarge[row]++;
    }
  }
  return { start, column, count, firstLarge };
}

function kindOf(cells: number, large: number): Kind {
  if (cells > LONGEST_SPECIES) return 'long';
  if (cells === 1) return large > 0 ? 'privateLarge' : 'privateSmall';
  return large > 0 ? 'sharedLarge' : 'sharedSmall';
}

/** Species that stay neighbours: with 8 chains or more they fill a workgroup. */
const BLOCK = 8;

/**
 * A software adapter gives each thread one stretch of a dispatch. Reordering blocks of sorted
 * species by the golden ratio gives every stretch the same mix of short and long ones.
 */
export function balance(sorted: Uint32Array): void {
  const key = (block: number) => (block * 0.618033988749895) % 1;
  const blocks = Uint32Array.from({ length: sorted.length / BLOCK }, (_, block) => block);
  const copy = sorted.slice();
  blocks
    .sort((a, b) => key(a) - key(b))
    .forEach((block, i) =>
      sorted.set(copy.subarray(BLOCK * block, BLOCK * (block + 1)), BLOCK * i),
    );
}

export function layOut({ cells, exposure }: GroupedCounts): Layout {
  const species = cells.start.length - 1;
  const groups = exposure.length;
  if (Math.max(species, groups) > COLUMN_RANGE) {
    throw new RangeError(`The sampler takes at most ${COLUMN_RANGE} species and groups.`);
  }
  const size = (l: number) => cells.start[l + 1] - cells.start[l];
  const large = new Uint32Array(species);
  const kind = new Uint8Array(species);
  for (let l = 0; l < species; l++) {
    for (let cell = cells.start[l]; cell < cells.start[l + 1]; cell++) {
      if (cells.count[cell] > LARGEST_SMALL_COUNT) large[l]++;
    }
    kind[l] = KINDS.indexOf(kindOf(size(l), large[l]));
  }
  const feature = Uint32Array.from(kind.keys()).sort(
    (a, b) => kind[a] - kind[b] || large[a] - large[b] || size(a) - size(b) || a - b,
  );

  const before = (index: number) => kind.reduce((sum, k) => sum + Number(k < index), 0);
  const ranges = KINDS.map((name, index) => {
    const range = { first: before(index), end: before(index + 1) };
    balance(feature.subarray(range.first, range.end));
    return [name, range];
  });
  const renumbered = selectRows(cells, feature);
  return {
    species,
    groups,
    logExposure: exposure.map(Math.log),
    feature,
    kinds: Object.fromEntries(ranges) as Layout['kinds'],
    byGroup: sortByCount(transpose(renumbered, groups)),
    bySpecies: sortByCount(renumbered),
  };
}
