// The metadata and taxonomy that come with a table: in files of their own, or in its workbook.
import { InputError } from '../common/errors.js';
import { matchCounts } from './id-column.js';
import { alignRecords, bestRecords, loadRecords, openGrids, type Records } from './keyed.js';
import { lineagesOf } from './lineages.js';
import type { Axis, Counts } from './matrix.js';
import type { ReadOptions } from './options.js';
import type { Remarks } from './remarks.js';
import { namedSheet } from './sheets.js';
import { readTaxonomy } from './taxonomy.js';
import type { Grid } from './text/grid.js';
import { namesLineage, namesRank } from './text/headings.js';
import { printable, quote, quoteList } from '../common/wording.js';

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

const hasMost = (sheet: Records, ids: string[]) =>
  Math.max(...matchCounts(sheet, ids)) > ids.length / 2;

/**
 * Uses another sheet of the table's workbook if it has a row for most IDs. Nobody asked for it,
 * so a fault in it is a warning.
 */
function fromOwnSheet<T>(
  sheets: Records[],
  ids: string[],
  use: (fitting: Records[]) => T,
  remarks: Remarks,
): T | undefined {
  const fitting = sheets.filter((sheet) => hasMost(sheet, ids));
  try {
    return fitting.length > 0 ? use(fitting) : undefined;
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
  const align = (sheets: Records[]) =>
    alignRecords(bestRecords(sheets, ids), ids, 'sample', remarks).columns;
  const added =
    given.length > 0
      ? align(given)
      : (fromOwnSheet(ownSheets(workbook), ids, align, remarks) ?? []);
  const names = new Set(added.map(({ name }) => name));
  return { ids, annotations: [...added, ...annotations.filter(({ name }) => !names.has(name))] };
}

const wordsOf = (grid?: Grid): string[] => grid?.sheet?.toLowerCase().match(/[\p{L}\d]+/gu) ?? [];

/** Every marker has its ASV1, so in a workbook of several the IDs do not tell whose a taxonomy is. */
function taxonomySheet(
  sheets: Records[],
  { features, samples }: Counts,
  workbook: Workbook,
  remarks: Remarks,
): Records {
  const fitting =
    sheets.length > 1 ? sheets.filter((sheet) => hasMost(sheet, features.ids)) : sheets;
  const hasCounts = ({ grid, names }: Records) =>
    grid.sheet && names.some((name) => samples.ids.includes(name));
  const own = wordsOf(workbook.counts);
  const scores = fitting.map((sheet) =>
    hasCounts(sheet) ? -1 : wordsOf(sheet.grid).filter((word) => own.includes(word)).length,
  );
  const closest = fitting.filter((_, index) => scores[index] === Math.max(...scores));
  const sheet = bestRecords(closest.length > 0 ? closest : sheets, features.ids);
  const rivals = closest.filter((other) => other !== sheet).map(({ grid }) => grid.sheet ?? '');
  const doubt =
    rivals.length > 0
      ? `but the IDs are also in ${quoteList(rivals)}`
      : hasCounts(sheet) && 'which has counts of its own';
  if (doubt) {
    remarks.warn(
      `Took the taxonomy from the sheet ${quote(sheet.grid.sheet ?? '')}, ${doubt}. If it is ` +
        "another marker's, give the right one as a file of its own with --taxonomy.",
    );
  }
  return sheet;
}

/** The features with the lineages of --taxonomy, or else their own, or else those of another sheet. */
export async function withTaxonomy(
  counts: Counts,
  options: ReadOptions,
  workbook: Workbook,
  remarks: Remarks,
): Promise<Axis> {
  const { ids, annotations } = counts.features;
  const read = (sheets: Records[]) =>
    readTaxonomy(taxonomySheet(sheets, counts, workbook, remarks), ids, remarks);
  const hasLineages = ({ names }: Records) =>
    names.some((name) => namesLineage(name) || namesRank(name));
  let values;
  if (options.taxonomy) {
    const grids = await openGrids(options.taxonomy, remarks);
    const sheets = loadRecords(grids.length > 1 ? besideCounts(grids, workbook) : grids);
    values = read(sheets.some(hasLineages) ? sheets.filter(hasLineages) : sheets);
  } else if (workbook.grids.length > 1 && !lineagesOf(annotations)?.some(Boolean)) {
    values = fromOwnSheet(ownSheets(workbook).filter(hasLineages), ids, read, remarks);
  }
  return values ? { ids, annotations: [{ name: 'taxonomy', values }] } : counts.features;
}
