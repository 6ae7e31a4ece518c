import { CountCollector } from '../collector.js';
import { checkIds } from '../ids.js';
import type { Axis, Matrix } from '../matrix.js';
import { cleanValue } from '../text/grid.js';
import { quote } from '../../common/wording.js';

/** A metadata value as text. A list, as BIOM stores a lineage, is joined. */
export function biomText(value: unknown): string {
  if (Array.isArray(value))
    return value
      .map(biomText)
      .join('; ')
      .replace(/(; )+$/, '');
  return typeof value === 'object' || value === undefined ? '' : cleanValue(String(value));
}

type AddCell = (row: number, column: number, value: number) => void;

/** What both BIOM versions share: checked IDs, and cells that `fill` hands over one by one. */
export function biomMatrix(
  { format, rows, columns }: { format: string; rows: Axis; columns: Axis },
  place: string,
  fill: (add: AddCell) => void,
): Matrix {
  checkIds(rows.ids, place, (index) => `feature ${index + 1}`);
  checkIds(columns.ids, place, (index) => `sample ${index + 1}`);
  const collector = new CountCollector(
    place,
    (row, column) =>
      `${place}, feature ${quote(rows.ids[row])}, sample ${quote(columns.ids[column])}`,
  );
  const isWithin = (index: number, { ids }: Axis) =>
    Number.isInteger(index) && index >= 0 && index < ids.length;
  fill((row, column, value) => {
    if (!isWithin(row, rows) || !isWithin(column, columns))
      throw new Error('a cell lies outside the table');
    collector.add(row, column, value);
  });
  const cells = collector.finish(rows.ids.length, columns.ids.length);
  const orientation = { samplesAs: 'columns', reason: 'as in every BIOM table' } as const;
  return { format, rows, columns, cells, orientation };
}
