import { InputError } from '../../common/errors.js';
import { indicesWhere } from '../matrix.js';
import { isMissing, placeOf } from '../text/grid.js';
import { columnKind, type Headed } from '../text/header.js';
import * as headings from '../text/headings.js';
import { isNumeric, parseNumber } from '../text/numbers.js';
import { quote } from '../../common/wording.js';
import type { KnownExport } from './known-exports.js';

/** What each column of a table is for, by its index. */
export interface ColumnPlan {
  id: number;
  counts: number[];
  /** The ID that each column of counts stands for. */
  countIds: string[];
  annotations: number[];
  totals: number[];
}

export function namesAnnotation(name: string): boolean {
  const { namesLineage, namesRank, namesSequence, namesFigure } = headings;
  return [namesLineage, namesRank, namesSequence, namesFigure].some((test) => test(name));
}

/** The first column, unless that holds row numbers, counts or taxonomy and another is headed as IDs. */
function idColumn(table: Headed): number {
  const { names, preview } = table;
  const first = names.findIndex((name, column) => name || preview.some((row) => row.cells[column]));
  if (headings.namesIds(names[first]) && !headings.namesRank(names[first])) return first;
  const holdsNumbers = columnKind(table, first) === 'numbers';
  if (!holdsNumbers && !namesAnnotation(names[first])) return first;
  const headed = names.findIndex(
    (name, column) =>
      headings.namesIds(name) &&
      !namesAnnotation(name) &&
      (names[first] !== '' || column === first + 1 || columnKind(table, column) === 'text'),
  );
  if (headed >= 0) return headed;
  // Row numbers from R or pandas, followed by the real IDs.
  const next = first + 1;
  const isIndex =
    names[first] === '' && preview.every((row, i) => Number(row.cells[first]) - i <= 1);
  const nextIds = new Set(preview.map((row) => row.cells[next]));
  const nextHoldsIds = columnKind(table, next) === 'text' && nextIds.size === preview.length;
  return isIndex && nextHoldsIds ? next : first;
}

/** "pH" or "Mean" over numbers that no count could be. */
function holdsMeasurements({ names, preview }: Headed, column: number): boolean {
  if (!headings.namesDescriptor(names[column])) return false;
  const measured = preview.filter(({ cells }) => {
    const { value = 0, ambiguous = false } = parseNumber(cells[column] ?? '') ?? {};
    return !ambiguous && (value < 0 || !Number.isInteger(value));
  });
  // A few may be slips in a sample's counts.
  return measured.length >= Math.max(2, preview.length / 3);
}

function roleOf(table: Headed, column: number): 'counts' | 'annotations' | 'totals' | 'unused' {
  const name = table.names[column];
  if (headings.namesTotal(name)) return 'totals';
  if (headings.namesFigure(name)) return 'annotations';
  const cells = () => table.preview.map((row) => row.cells[column] ?? '');
  if (name === '')
    return cells().some(Boolean) && !cells().some(isNumeric) ? 'annotations' : 'unused';
  if (namesAnnotation(name))
    return columnKind(table, column) === 'numbers' ? 'counts' : 'annotations';
  if (table.preview.some((row) => isNumeric(row.cells[column]))) return 'counts';
  // One word alone may be a mistyped count, and spreadsheet errors stand where counts were.
  const words = cells().filter((cell) => !isMissing(cell) && /^[^#]*\p{L}/u.test(cell));
  return words.length > 1 ? 'annotations' : 'counts';
}

/** A first row of counts that would pass for a header of numbered samples. */
function refuseHeaderless(table: Headed, { id, countIds }: ColumnPlan): void {
  const shape = (text = '') =>
    text.replace(/^[\da-f]{32}$|^[ACGTN]{20,}$/, 'x').replace(/\d+/g, '0');
  const corner = table.names[id];
  if (!corner || headings.namesIds(corner) || !countIds.every(isNumeric)) return;
  const repeats = new Set(countIds).size < countIds.length;
  if (!repeats && shape(corner) !== shape(table.preview[0].cells[id])) return;
  throw new InputError(
    `${placeOf(table.grid, table.headerLine)}: the table has no header; it starts with the ` +
      `counts of ${quote(corner)}. Add a first row that names the columns.`,
  );
}

/** Tells IDs, counts, annotations and totals apart, by their headings and their first rows. */
export function planColumns(
  table: Headed,
  isLeftOut: (name: string) => boolean,
  known?: KnownExport,
): ColumnPlan {
  const { names, grid } = table;
  const id = known?.id ?? idColumn(table);
  const others = new Set(known?.others);
  const roles = names.map((name, column) => {
    if (column === id) return 'id';
    return others.has(column) || isLeftOut(name) ? 'annotations' : roleOf(table, column);
  });
  const measured = indicesWhere(
    roles,
    (role, column) => role === 'counts' && holdsMeasurements(table, column),
  );
  // If there is nothing else, they are what the user takes for counts, and are refused as such.
  if (roles.filter((role) => role === 'counts').length > measured.length) {
    for (const column of measured) roles[column] = 'annotations';
  }
  const having = (role: string) => indicesWhere(roles, (other) => other === role);
  const counts = having('counts');
  if (counts.length === 0) {
    throw new InputError(
      `${grid.place} has no column of counts; its header starts with ${quote(names.join(' '))}. ` +
        'Give a table of counts with IDs in its first row and column, separated by tabs, commas ' +
        'or semicolons. Sample data go with --metadata, and lineages with --taxonomy.',
    );
  }
  const countIds = counts.map((column) => names[column]);
  const plan = {
    id,
    counts,
    countIds,
    annotations: having('annotations'),
    totals: having('totals'),
  };
  refuseHeaderless(table, plan);
  return plan;
}
