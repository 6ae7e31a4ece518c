// The metadata and taxonomy that come with a table: in files of their own, or in its workbook.
import { InputError } from '../common/errors.js';
import {
  alignRecords,
  bestRecords,
  loadRecords,
  matchCounts,
  openGrids,
  type Records,
} from './keyed.js';
import type { Axis } from './matrix.js';
import type { ReadOptions } from './options.js';
import type { Remarks } from './remarks.js';
import { namedSheet } from './sheets.js';
import { readTaxonomy } from './taxonomy.js';
import type { Grid } from './text/grid.js';
import { namesLineage, namesRank } from './text/headings.js';
import { printable } from '../common/wording.js';

/** The table's own file: all its sheets, and the one that holds the counts. */
export interface Workbook {
  place: string;
  grids: Grid[];
  counts?: Grid;
}

/** A file of metadata or taxonomy may be the table's own workbook, whose counts match any ID. */
function besideCounts(grids: Grid[], { counts }: Workbook): Grid[] {
  return grids.filter((grid) => grid.place !== counts?.place);
}

/** The sheets that the options name as metadata; one of them will be taken. */
export async function openMetadata(
  workbook: Workbook,
  options: ReadOptions,
  remarks: Remarks,
): Promise<Records[]> {
  const { metadata, metadataSheet } = options;
  const grids = metadata ? await openGrids(metadata, remarks) : workbook.grids;
  if (metadataSheet !== undefined) {
    const place = metadata ? printable(metadata.name) : workbook.place;
    return loadRecords([namedSheet(grids, metadataSheet, '--metadata-sheet', place)]);
  }
  if (!metadata) return [];
  return loadRecords(grids.length > 1 ? besideCounts(grids, workbook) : grids);
}

/**
 * Uses another sheet of the table's workbook if it has a row for most IDs. Nobody asked for it,
 * so a fault in it is a warning.
 */
function fromOwnSheet<T>(
  sheets: Records[],
  ids: string[],
  use: (sheet: Records) => T,
  remarks: Remarks,
): T | undefined {
  const fitting = sheets.filter((sheet) => Math.max(...matchCounts(sheet, ids)) > ids.length / 2);
  try {
    return fitting.length > 0 ? use(bestRecords(fitting, ids)) : undefined;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    remarks.warn(`A sheet was not used: ${error.message}`);
    return undefined;
  }
}

function ownSheets(workbook: Workbook): Records[] {
  const hasRows = (grid: Grid) => !grid.rows()[Symbol.iterator]().next().done;
  return loadRecords(besideCounts(workbook.grids, workbook).filter(hasRows));
}

/** Adds metadata columns. They replace any of the same name that the table's file had. */
export function withMetadata(
  samples: Axis,
  given: Records[],
  workbook: Workbook,
  remarks: Remarks,
): Axis {
  const { ids, annotations } = samples;
  const align = (sheet: Records) => alignRecords(sheet, ids, 'sample', remarks).columns;
  const added =
    given.length > 0
      ? align(bestRecords(given, ids))
      : (fromOwnSheet(ownSheets(workbook), ids, align, remarks) ?? []);
  const names = new Set(added.map(({ name }) => name));
  return { ids, annotations: [...added, ...annotations.filter(({ name }) => !names.has(name))] };
}

/** Replaces the features' annotations by lineages from elsewhere, if there are any. */
export async function withTaxonomy(
  features: Axis,
  options: ReadOptions,
  workbook: Workbook,
  remarks: Remarks,
): Promise<Axis> {
  const { ids } = features;
  const read = (sheet: Records) => readTaxonomy(sheet, ids, remarks);
  const hasLineages = ({ names }: Records) =>
    names.some((name) => namesLineage(name) || namesRank(name));
  let values;
  if (options.taxonomy) {
    const grids = await openGrids(options.taxonomy, remarks);
    const sheets = loadRecords(grids.length > 1 ? besideCounts(grids, workbook) : grids);
    values = read(bestRecords(sheets.some(hasLineages) ? sheets.filter(hasLineages) : sheets, ids));
  } else values = fromOwnSheet(ownSheets(workbook).filter(hasLineages), ids, read, remarks);
  return values ? { ids, annotations: [{ name: 'taxonomy', values }] } : features;
}
