import { InputError } from '../../common/errors.js';
import { placeOf, type Row } from '../text/grid.js';
import { startsWithHash, type Headed } from '../text/header.js';
import { isNumeric } from '../text/numbers.js';
import { counted, quote } from '../../common/wording.js';

/** Refuses a row that has values beyond the header's last column. */
export function checkNotLonger({ grid, names }: Headed, { line, cells }: Row): void {
  if (cells.length <= names.length || !cells.slice(names.length).some(Boolean)) return;
  throw new InputError(
    `${placeOf(grid, line)} has ${counted(cells.length, 'cell')}, but the header has ` +
      `${names.length}. Name every column, and put quotes around any value that contains the ` +
      'separator, such as a number with a decimal comma.',
  );
}

/** The rows of counts, without comments. Each reaches at least to the column `last`. */
export function* countRows(table: Headed, last: number): Generator<Row> {
  for (const row of table.body()) {
    if (startsWithHash(row) && !isNumeric(row.cells[last])) continue;
    checkNotLonger(table, row);
    if (row.cells.length <= last) {
      throw new InputError(
        `${placeOf(table.grid, row.line)} (${quote(row.cells[0])}) has ` +
          `${counted(row.cells.length, 'cell')}, but the header has ${table.names.length}. ` +
          'Fill in the missing counts. If this is the last line, the file is truncated: ' +
          'copy or export it again.',
      );
    }
    yield row;
  }
}
