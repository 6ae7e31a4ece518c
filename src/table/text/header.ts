import { InputError } from '../../common/errors.js';
import type { Remarks } from '../remarks.js';
import { counted, quote } from '../../common/wording.js';
import { cleanText, isMissing, type Grid, type Row } from './grid.js';
import { namesIds } from './headings.js';
import { isNumeric } from './numbers.js';

const PREVIEW_ROWS = 200;
const PREVIEW_CELLS = 1 << 20;

/** A grid whose header has been found. */
export interface Headed {
  grid: Grid;
  /** One per column of the body; empty where the file gives none. */
  names: string[];
  headerLine: number;
  /** Titles and comments above the header. */
  preamble: Row[];
  /** The first rows of the body, from which the kind of each column is judged. */
  preview: Row[];
  body(): Iterable<Row>;
}

export function firstRows(grid: Grid): Row[] {
  const rows = [];
  let cells = 0;
  for (const row of grid.rows()) {
    cells += row.cells.length;
    if (rows.push(row) === PREVIEW_ROWS || (cells > PREVIEW_CELLS && rows.length > 3)) break;
  }
  return rows;
}

const values = (row: Row) => row.cells.filter(Boolean);
const leader = (row?: Row) => row?.cells.find(Boolean) ?? '';
const isDistinct = (cells: string[]) => new Set(cells).size === cells.length;
const isTextual = (row?: Row) => row !== undefined && !row.cells.some(isNumeric);

export function startsWithHash(row: Row): boolean {
  return leader(row).startsWith('#');
}

/** The median of a measure over the later rows, which are surely past any title. */
function typical(rows: Row[], measure: (row: Row) => number): number {
  const data = rows.filter((row) => !startsWithHash(row));
  const later = data.length > 0 ? data.slice(data.length >> 1) : rows;
  return later.map(measure).sort((a, b) => a - b)[later.length >> 1];
}

/** The index of the first row that is neither a title, a comment nor a row of group names. */
function headerIndex(rows: Row[]): number {
  const width = typical(rows, (row) => values(row).length);
  const length = typical(rows, (row) => row.cells.length);
  const margin = typical(rows, (row) => row.cells.findIndex(Boolean));
  const isHeader = (row: Row, index: number) => {
    const filled = values(row).length;
    if (namesIds(leader(row)) && filled >= Math.max(2, width - 1)) return true;
    if (startsWithHash(row) && (filled < width || /^#+\s/.test(leader(row)))) return false;
    const next = rows.slice(index + 1).find((later) => values(later).length >= width);
    if (next && namesIds(leader(next)) && isTextual(next) && filled <= values(next).length)
      return false;
    if (filled >= width || (filled > 2 && filled > width / 2)) return true;
    // What remains is narrow: a title, or R's header, which has nothing above the row names.
    const lacksCorner = row.cells[margin] === '' || row.cells.length === length - 1;
    return filled === width - 1 && lacksCorner && !namesIds(leader(next));
  };
  return Math.max(0, rows.findIndex(isHeader));
}

/** R's `write.table` puts no cell above the row names. */
function isOneShort({ cells }: Row, preview: Row[]): boolean {
  const longer = preview.filter((row) => row.cells.length === cells.length + 1);
  if (longer.length <= preview.filter((row) => !startsWithHash(row)).length / 2) return false;
  const justTrailingSeparators = cells.at(-1) !== '' && longer.every((row) => !row.cells.at(-1));
  const [id, second] = longer[0].cells;
  const hasCorner = cells[0] === '' || (namesIds(cells[0]) && !isNumeric(id) && isNumeric(second));
  return !justTrailingSeparators && !hasCorner;
}

/** Units or classes: words that repeat, in a row that stands above rows of numbers. */
function isLegend(row: Row, below?: Row): boolean {
  const words = values(row);
  const mostlyNumbers = below && values(below).filter(isNumeric).length > values(below).length / 2;
  return Boolean(mostlyNumbers) && isTextual(row) && !isDistinct(words) && !words.some(isMissing);
}

/** Finds the header. With `legends`, a row of units or classes next to it is passed over. */
export function findHeader(grid: Grid, { legends = false, rows = firstRows(grid) } = {}): Headed {
  if (rows.length === 0) {
    throw new InputError(
      `${grid.place} is empty. Check the step that wrote it, and export it again.`,
    );
  }
  let index = headerIndex(rows);
  const [upper, lower, third] = rows.slice(index);
  const namesBelow = (isTextual(lower) && isDistinct(values(lower))) || namesIds(leader(lower));
  if (legends && namesBelow && isLegend(upper, third)) index++;
  const header = rows[index];
  const hasLegend = legends && rows[index + 1] && isLegend(rows[index + 1], rows[index + 2]);
  const skipped = [...rows.slice(0, index), ...(hasLegend ? [rows[index + 1]] : [])];
  const lastSkipped = rows[hasLegend ? index + 1 : index].line;
  const preview = rows.filter((row) => row.line > lastSkipped);
  function* body() {
    for (const row of grid.rows()) if (row.line > lastSkipped) yield row;
  }
  const names = [...(isOneShort(header, preview) ? [''] : []), ...header.cells.map(cleanText)];
  return { grid, names, headerLine: header.line, preamble: skipped, preview, body };
}

/** Says which rows around the header were passed over, comments aside. */
export function notePreamble({ grid, preamble }: Headed, remarks: Remarks): void {
  const titles = preamble.filter((row) => !startsWithHash(row));
  if (titles.length === 0) return;
  remarks.note(
    `Passed over ${counted(titles.length, 'row')} of titles in ${grid.place}, ` +
      `from ${quote(values(titles[0]).join(' '))}.`,
  );
}

/** What the first rows of a column hold. Missing values count as neither numbers nor text. */
export function columnKind(
  { preview }: Headed,
  column: number,
): 'numbers' | 'text' | 'mixed' | 'empty' {
  let [numbers, texts] = [false, false];
  for (const row of preview) {
    const cell = row.cells[column] ?? '';
    if (isNumeric(cell)) numbers = true;
    else if (!isMissing(cell) && !startsWithHash(row)) texts = true;
  }
  if (numbers) return texts ? 'mixed' : 'numbers';
  return texts ? 'text' : 'empty';
}
