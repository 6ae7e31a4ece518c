// Which column of a table of metadata or taxonomy holds the IDs.
import { quote } from '../common/wording.js';
import { indicesWhere } from './matrix.js';
import { looseId, relatedIds } from './mismatch.js';
import type { Remarks } from './remarks.js';
import { cleanText, type Row } from './text/grid.js';
import { startsWithHash } from './text/header.js';
import { namesIds } from './text/headings.js';

interface Table {
  names: string[];
  rows: Row[];
}

/** For each column, how many of the IDs it holds. */
export function matchCounts(
  { names, rows }: Table,
  ids: readonly string[],
  spell = (id: string) => id,
): number[] {
  const wanted = new Set(ids.map(spell));
  return names.map((_, column) => {
    const found = new Set<string>();
    for (const { cells } of rows) {
      const id = cells[column] && spell(cleanText(cells[column]));
      if (id && wanted.has(id)) found.add(id);
    }
    return found.size;
  });
}

const valuesOf = ({ rows }: Table, column: number) =>
  rows.filter((row) => !startsWithHash(row)).map(({ cells }) => cleanText(cells[column] ?? ''));

/** As R and pandas write them: counting up, under no heading of the user's. */
function holdsRowNumbers(table: Table, column: number): boolean {
  if (!/^(|X|\.\.\.1|Unnamed: 0)$/.test(table.names[column])) return false;
  const values = valuesOf(table, column);
  return (
    /^[01]$/.test(values[0]) &&
    values.every((value, row) => Number(value) === Number(values[0]) + row)
  );
}

/** The column that holds the most IDs. A heading for IDs counts for it, and row numbers against. */
export function idColumn(table: Table, ids: readonly string[]): number {
  const exact = matchCounts(table, ids);
  const isComplete = exact.includes(ids.length);
  let counts = isComplete ? exact : matchCounts(table, ids, looseId).map((n, i) => n + exact[i]);
  // Then the files do not match, and the column that comes closest shows why.
  if (!counts.some(Boolean))
    counts = counts.map((_, column) => relatedIds(ids, valuesOf(table, column)));
  const scores = counts.map((count, column) => {
    if (namesIds(table.names[column])) return 2 * count + 0.5;
    return count > 0 && holdsRowNumbers(table, column) ? count - 0.5 : count;
  });
  return scores.indexOf(Math.max(...scores));
}

/** Numbered samples may match two columns, each of which would give them other rows. */
export function warnOfRivals(
  table: Table,
  key: number,
  ids: readonly string[],
  place: string,
  remarks: Remarks,
): void {
  if (namesIds(table.names[key])) return;
  const [taken, wanted] = [valuesOf(table, key), new Set(ids)];
  const rival = indicesWhere(matchCounts(table, ids), (count) => count > ids.length / 2).find(
    (column) => {
      const values = valuesOf(table, column);
      return (
        new Set(values).size === values.length &&
        values.some((id, row) => wanted.has(id) && id !== taken[row])
      );
    },
  );
  if (rival === undefined) return;
  const [used, other] = [key, rival].map((column) =>
    table.names[column] ? quote(table.names[column]) : column + 1,
  );
  remarks.warn(
    `Two columns of ${place} match the table's IDs, in different orders: column ${used}, which ` +
      `was used, and column ${other}. Head the right one "id".`,
  );
}
