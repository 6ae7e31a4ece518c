import readWorkbook from 'read-excel-file/universal';
import { damaged } from '../bytes/integrity.js';
import type { Archive } from '../bytes/zip.js';
import { checkLimit } from '../limits.js';
import type { Grid, Row } from '../text/grid.js';
import { quote } from '../../common/wording.js';

/** The cells in the rectangle from A1 to the last value, all of which the library fills in. */
function sheetArea(xml: Uint8Array): number {
  let [height, width] = [0, 0];
  const filledCell = /<(?:\w+:)?c\s[^<>]*?\br="([A-Z]+)(\d+)"[^<>]*(?<!\/)>/g;
  for (const [, letters, row] of new TextDecoder().decode(xml).matchAll(filledCell)) {
    const column = [...letters].reduce((sum, letter) => 26 * sum + letter.charCodeAt(0) - 64, 0);
    [height, width] = [Math.max(height, Number(row)), Math.max(width, column)];
  }
  return height * width;
}

/** The library checks neither sizes nor checksums, so that is done before it starts. */
function checkParts(archive: Archive, place: string): void {
  const parts = [...archive.sizes].filter(([path]) => /\.(xml|rels)$/.test(path));
  checkLimit(
    'bytes once unpacked',
    parts.reduce((sum, [, size]) => sum + size, 0),
    place,
  );
  for (const [, size] of parts)
    checkLimit('bytes in one line, JSON document or sheet', size, place);
  let area = 0;
  for (const [path] of parts)
    checkLimit('spreadsheet cells', (area += sheetArea(archive.read(path))), place);
}

/** ISO 8601. A time alone is stored as a time on day zero, which depends on the date system. */
function dateText(date: Date): string {
  const text = (date.toJSON() ?? '').replace(/\.\d+Z$/, '');
  return text.replace(/^(1899-12-3[01]|1904-01-01)T/, '').replace(/T00:00:00$/, '');
}

function cellText(value: unknown): string {
  if (value instanceof Date) return dateText(value);
  if (typeof value === 'boolean') return value ? 'TRUE' : 'FALSE';
  return value === null ? '' : String(value).trim();
}

function* textRows(data: unknown[][]): Generator<Row> {
  for (const [index, values] of data.entries()) {
    const cells = values.map(cellText);
    if (cells.some(Boolean)) yield { line: index + 1, cells };
  }
}

/** Every sheet of a workbook, in order. */
export async function workbookGrids(
  bytes: Uint8Array,
  archive: Archive,
  place: string,
): Promise<Grid[]> {
  checkParts(archive, place);
  try {
    const sheets = await readWorkbook(new Uint8Array(bytes).buffer);
    return sheets.map(({ sheet, data }) => ({
      place: `${place}, sheet ${quote(sheet)}`,
      format: 'xlsx',
      sheet,
      rows: () => textRows(data),
    }));
  } catch (error) {
    throw damaged(place, 'Excel workbook', error);
  }
}
