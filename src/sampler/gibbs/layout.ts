import { InputError } from '../../common/errors.js';
import { transpose } from '../../table/sparse.js';
import type { GroupedCounts } from '../../table/types.js';
import { quote } from '../../common/wording.js';

/**
 * One Stirling table for this count takes up to 2·10⁸ steps, for every proposal. It also keeps
 * the kernel's two scans of a cell under llvmpipe's limit of 65,535 loop iterations.
 */
export const LARGEST_COUNT = 20_000;

/** A group's cells with two reads or more, by ascending count. A single read is always one cluster. */
export interface GroupLayout {
  /** The place of the group's first cell among the cells of all groups. */
  firstCell: number;
  species: Uint32Array;
  count: Uint32Array;
  /** Where the cell's row of count − 1 entries starts in a table. Equal counts share a row. */
  row: Uint32Array;
  /** The length of one table. */
  entries: number;
  singletons: number;
  reads: number;
  exposure: number;
}

export interface Layout {
  groups: GroupLayout[];
  cells: number;
  /** For each species, its cells with one read. */
  singletons: Uint32Array;
}

export function tooLargeForGibbs(reason: string): InputError {
  return new InputError(
    `${reason} Use the default sampler, --sampler marginal, which needs no Stirling tables and ` +
      'takes any count.',
  );
}

export function refuseLargeCounts({ cells, groupNames }: GroupedCounts): void {
  const largest = cells.count.reduce((most, count) => Math.max(most, count), 0);
  if (largest <= LARGEST_COUNT) return;
  const group = groupNames[cells.column[cells.count.indexOf(largest)]];
  throw tooLargeForGibbs(
    `Group ${quote(group)} has a count of ${largest}, and the tables of the gibbs sampler end ` +
      `at ${LARGEST_COUNT}.`,
  );
}

function placeRows(count: Uint32Array): Pick<GroupLayout, 'row' | 'entries'> {
  const row = new Uint32Array(count.length);
  let entries = 0;
  count.forEach((n, cell) => {
    if (n !== count[cell - 1]) entries += n - 1;
    row[cell] = entries - (n - 1);
  });
  return { row, entries };
}

export function layOut(counts: GroupedCounts): Layout {
  refuseLargeCounts(counts);
  const byGroup = transpose(counts.cells, counts.exposure.length);
  const singletons = new Uint32Array(counts.cells.start.length - 1);
  let cells = 0;
  const groups = Array.from(counts.exposure, (exposure, j): GroupLayout => {
    const own: number[] = [];
    let reads = 0;
    for (let cell = byGroup.start[j]; cell < byGroup.start[j + 1]; cell++) {
      reads += byGroup.count[cell];
      if (byGroup.count[cell] > 1) own.push(cell);
      else singletons[byGroup.column[cell]]++;
    }
    own.sort((a, b) => byGroup.count[a] - byGroup.count[b]);
    const count = Uint32Array.from(own, (cell) => byGroup.count[cell]);
    cells += own.length;
    return {
      firstCell: cells - own.length,
      species: Uint32Array.from(own, (cell) => byGroup.column[cell]),
      count,
      ...placeRows(count),
      singletons: byGroup.start[j + 1] - byGroup.start[j] - own.length,
      reads,
      exposure,
    };
  });
  return { groups, cells, singletons };
}
