import { InputError } from '../../common/errors.js';
import { indicesWhere, pickFromAxis, type Matrix } from '../matrix.js';
import type { Remarks } from '../remarks.js';
import { columnSums, denseRow, rowSums, selectRows, transpose } from '../sparse.js';
import { parseNumber } from '../text/numbers.js';
import type { SparseCounts } from '../types.js';
import { quote, withCommas } from '../../common/wording.js';

/** Below these, a line may equal the sum of the others by chance. */
const FEWEST = { lines: 4, cells: 2, reads: 100 };

/** Rows and columns headed as totals: kept out of the counts, and checked against them. */
export class NamedTotals {
  private readonly sums = new Map<string, number>();

  add(side: 'row' | 'column', name: string, cell = ''): void {
    const key = `${side} ${quote(name)}`;
    const number = parseNumber(cell);
    // A total is whole, so 1,234 is no fraction. An uncomputed formula leaves the sum unknown.
    const value = number ? Math.round(number.value * (number.ambiguous ? 1000 : 1)) : NaN;
    this.sums.set(key, (this.sums.get(key) ?? 0) + value);
  }

  check(cells: SparseCounts, place: string, remarks: Remarks): void {
    const reads = cells.count.reduce((sum, count) => sum + count, 0);
    for (const [key, sum] of this.sums) {
      const figures = `adds up to ${withCommas(sum)} and the counts to ${withCommas(reads)}`;
      if (sum < reads) {
        throw new InputError(
          `${place}: the ${key} is named like a total, but it ${figures}. ` +
            'Delete it if it is an old total, or rename it if it is data.',
        );
      }
      if (sum > reads) {
        remarks.warn(
          `Left out the ${key} as a total, though it ${figures}. Rename it if it is data.`,
        );
      } else remarks.note(`Left out the ${key}, which holds totals.`);
    }
  }
}

/** The first or last row, if it is the sum of all the others in every column. */
function summingRow(cells: SparseCounts, columns: number): number | undefined {
  const totals = rowSums(cells);
  if (totals.length < FEWEST.lines) return undefined;
  const sums = columnSums(cells, columns);
  return [totals.length - 1, 0].find(
    (row) =>
      totals[row] >= FEWEST.reads &&
      cells.start[row + 1] - cells.start[row] >= FEWEST.cells &&
      totals.filter(Boolean).length > 2 &&
      denseRow(cells, row, columns).every((count, column) => 2 * count === sums[column]),
  );
}

function withoutSummingRow(matrix: Matrix, side: string, remarks: Remarks): Matrix {
  const { rows, columns, cells } = matrix;
  const total = summingRow(cells, columns.ids.length);
  if (total === undefined) return matrix;
  remarks.warn(
    `Left out the ${side} ${quote(rows.ids[total])}, which is the sum of all the others.`,
  );
  const kept = indicesWhere(rows.ids, (_, row) => row !== total);
  return { ...matrix, rows: pickFromAxis(rows, kept), cells: selectRows(cells, kept) };
}

function flipped(matrix: Matrix): Matrix {
  const { rows, columns, cells } = matrix;
  return { ...matrix, rows: columns, columns: rows, cells: transpose(cells, columns.ids.length) };
}

/** Leaves out totals that are headed in another language, or not at all. */
export function withoutUnnamedTotals(matrix: Matrix, remarks: Remarks): Matrix {
  const trimmed = withoutSummingRow(matrix, 'row', remarks);
  return flipped(withoutSummingRow(flipped(trimmed), 'column', remarks));
}
