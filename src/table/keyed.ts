import { InputError } from '../common/errors.js';
import { plainSource } from './bytes/source.js';
import { artifactText } from './formats/qza.js';
import { checkNotLonger } from './formats/rows.js';
import { idColumn, matchCounts, warnOfRivals } from './id-column.js';
import { indicesWhere, type Column } from './matrix.js';
import { bothSides, likelyCause, looseId } from './mismatch.js';
import { missingWordCautions } from './missing-words.js';
import { openFile } from './open.js';
import type { InputFile } from './options.js';
import { declarations, declaredColumn } from './qiime-metadata.js';
import { Remarks } from './remarks.js';
import { delimitedGrid } from './text/delimited.js';
import { cleanText, cleanValue, placeOf, type Grid, type Row } from './text/grid.js';
import { findHeader, notePreamble, startsWithHash, type Headed } from './text/header.js';
import { printable, quote } from '../common/wording.js';

export type Subject = 'sample' | 'feature';

/** A table with a row per sample or feature, before it is known which column holds the IDs. */
export interface Records extends Headed {
  rows: Row[];
}

export interface KeyedTable {
  /** Every column but the IDs, in the order of the IDs asked for. A missing value is empty. */
  columns: Column[];
  /** The IDs that have no row. */
  missing: string[];
}

/** The sheets of a workbook, or the one table of any other file. */
export async function openGrids(file: InputFile, remarks: Remarks): Promise<Grid[]> {
  const contents = await openFile(file, remarks);
  const place = printable(file.name);
  if (contents.kind === 'grids') return contents.grids;
  if (contents.kind === 'artifact') {
    return [delimitedGrid(plainSource(artifactText(contents.artifact, place)), place, remarks)];
  }
  throw new InputError(
    `${place} is BIOM, HDF5 or JSON, where a table of text is needed. Give TSV, CSV or .xlsx. ` +
      'What a BIOM file of counts says about its samples and features is read without any option.',
  );
}

/** The grids that are not empty. If all are, that is an error. */
export function loadRecords(grids: Grid[]): Records[] {
  const filled = grids.filter((grid) => !grid.rows()[Symbol.iterator]().next().done);
  return (filled.length > 0 ? filled : grids).map((grid) => {
    const table = findHeader(grid);
    return { ...table, rows: [...table.body()] };
  });
}

/** The sheet that holds the most IDs; of equals, the first. */
export function bestRecords(sheets: Records[], ids: readonly string[]): Records {
  if (sheets.length === 1) return sheets[0];
  const scores = sheets.map((sheet) => Math.max(...matchCounts(sheet, ids, looseId)));
  return sheets[scores.indexOf(Math.max(...scores))];
}

function indexRows(records: Records, key: number, wanted: Set<string>): Map<string, Row> {
  const byId = new Map<string, Row>();
  for (const row of records.rows) {
    const id = cleanText(row.cells[key] ?? '');
    if (id === '' || (startsWithHash(row) && !wanted.has(id))) continue;
    const earlier = byId.get(id);
    byId.set(id, row);
    if (!wanted.has(id)) continue;
    checkNotLonger(records, row);
    if (earlier && earlier.cells.join('\t') !== row.cells.join('\t')) {
      throw new InputError(
        `${placeOf(records.grid, row.line)}: duplicate ID ${quote(id)}, with other values than ` +
          `at ${earlier.line}. Keep one row for each ID.`,
      );
    }
  }
  return byId;
}

/** No ID in common, or IDs that differ in spelling alone, are a mistake. Other gaps are allowed. */
function checkMatch(
  records: Records,
  ids: readonly string[],
  missing: string[],
  spare: string[],
  subject: Subject,
): string {
  const sides = bothSides(missing, spare, subject, records.grid.place);
  if (missing.length === 0) return sides;
  const headed = missing.find((id) => records.names.includes(id));
  if (headed !== undefined) {
    throw new InputError(
      `${placeOf(records.grid, records.headerLine)}: the ${subject} ${quote(headed)} is in the ` +
        `header. Give one row per ${subject}, below a row that names the columns.`,
    );
  }
  const cause = likelyCause(missing, spare);
  const advice = cause ? `Likely cause: ${cause}` : 'Check that the two files belong together.';
  const spellings = new Set(missing.map(looseId));
  const isMisspelt = cause !== undefined && spare.some((id) => spellings.has(looseId(id)));
  if (!isMisspelt && missing.length < ids.length) return cause ? `${sides} ${advice}` : sides;
  throw new InputError(`${sides} ${advice} Make the IDs the same in both files.`);
}

/** Repeated names get a number, so that each column can be asked for. */
function distinctNames(names: string[]): string[] {
  const seen = new Map<string, number>();
  return names.map((name) => {
    const times = (seen.get(name) ?? 0) + 1;
    seen.set(name, times);
    return times === 1 ? name : `${name}.${times}`;
  });
}

/** Finds the column of IDs by matching, and puts the other columns in the order of `ids`. */
export function alignRecords(
  records: Records,
  ids: readonly string[],
  subject: Subject,
  remarks: Remarks,
): KeyedTable {
  const key = idColumn(records, ids);
  const wanted = new Set(ids);
  const byId = indexRows(records, key, wanted);
  const missing = ids.filter((id) => !byId.has(id));
  const spare = [...byId.keys()].filter((id) => !wanted.has(id));
  const sides = checkMatch(records, ids, missing, spare, subject);
  const heading = records.names[key] ? quote(records.names[key]) : key + 1;
  notePreamble(records, remarks);
  remarks.note(`Matched ${subject}s to ${records.grid.place}, by column ${heading}.`);
  if (missing.length > 0) remarks.warn(sides);
  warnOfRivals(records, key, ids, records.grid.place, remarks);
  const names = distinctNames(records.names);
  const kept = indicesWhere(records.names, (name, column) => name !== '' && column !== key);
  const rows = ids.map((id) => byId.get(id));
  const declared = subject === 'sample' ? declarations(records.rows) : undefined;
  const columns = kept.map((column) => {
    const [name, cells] = [names[column], rows.map((row) => row?.cells[column] ?? '')];
    if (!declared) return { name, values: cells.map(cleanValue) };
    return declaredColumn({ name, values: cells }, declared(column), records.grid.place, remarks);
  });
  return { columns, missing };
}

/** Reads a table with one row per sample or feature, in any of the forms that metadata may have. */
export async function readKeyedTable(
  file: InputFile,
  ids: readonly string[],
  subject: Subject,
): Promise<KeyedTable & { notes: string[] }> {
  const remarks = new Remarks();
  const records = bestRecords(loadRecords(await openGrids(file, remarks)), ids);
  const table = alignRecords(records, ids, subject, remarks);
  return {
    ...table,
    notes: [...remarks.notes, ...remarks.warnings, ...missingWordCautions(table.columns)],
  };
}
