// --leave-out: rows and columns that the user says are not counts.
import { InputError } from '../common/errors.js';
import { quote, quoteList } from '../common/wording.js';
import { indicesWhere, withoutLines, type Matrix } from './matrix.js';
import { looseId } from './mismatch.js';
import type { Remarks } from './remarks.js';
import { cleanText } from './text/grid.js';

const SIDES = ['rows', 'columns'] as const;

/** A list is split at its commas, so a name such as "Elevation, m" arrives in pieces. */
const piecesOf = (name: string) => name.split(',').map(cleanText);

/** A test of whether the list has a name, whole or as consecutive pieces. */
export function isListed(list: string[] = []): (name: string) => boolean {
  const pieces = new Set(list.flatMap(piecesOf).filter(Boolean));
  const joined = `,${[...list.flatMap(piecesOf)].join(',')},`;
  return (name) =>
    pieces.size > 0 &&
    (name.includes(',') ? joined.includes(`,${piecesOf(name).join(',')},`) : pieces.has(name));
}

/** Text readers have already set such lines aside as annotations, since they may hold anything. */
export function withoutListed(
  matrix: Matrix,
  list: string[],
  place: string,
  remarks: Remarks,
): Matrix {
  const listed = isListed(list);
  const [rows, columns] = SIDES.map((side, i) => [
    ...matrix[side].ids,
    ...matrix[SIDES[1 - i]].annotations.map(({ name }) => name),
  ]);
  const found = [rows.filter(listed), columns.filter(listed)];
  const known = new Set(found.flat().flatMap(piecesOf));
  const unknown = list.flatMap(piecesOf).find((piece) => !known.has(piece));
  if (unknown !== undefined) {
    const alike = [...columns, ...rows].find((id) => looseId(id) === looseId(unknown));
    throw new InputError(
      `--leave-out: ${place} has no row or column ${quote(unknown)}. ` +
        (alike ? `Did you mean ${quote(alike)}?` : `Its columns are ${quoteList(columns)}.`),
    );
  }
  const twice = found[0].find((name) => found[1].includes(name));
  if (twice !== undefined) {
    throw new InputError(
      `--leave-out: ${quote(twice)} is both a row and a column of ${place}. Rename one of them.`,
    );
  }
  remarks.note(`Not counted, as --leave-out says: ${quoteList([...new Set(found.flat())], 100)}.`);
  return SIDES.reduce(
    (rest, side) => withoutLines(rest, side, indicesWhere(rest[side].ids, listed)),
    matrix,
  );
}
