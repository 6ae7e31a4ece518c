import { InputError } from '../common/errors.js';
import { checkLimit } from './limits.js';
import { columnSums, MAX_COUNT, rowSums, SparseBuilder } from './sparse.js';
import { isMissing } from './text/grid.js';
import { parseNumber, type Mark } from './text/numbers.js';
import type { SparseCounts } from './types.js';
import { quote, withCommas } from '../common/wording.js';

/** Spreadsheet arithmetic leaves whole numbers off by about this much. */
const ROUNDING = 1e-12;

export const RAW_COUNTS =
  'The model needs raw read counts, because their size says how much was seen. Export the ' +
  'table from before it was normalised; do not scale or round it.';

/** Checks and gathers the cells of a table, whatever its format. */
export class CountCollector {
  private readonly builder = new SparseBuilder();
  private readonly decimalMarks = new Set<Mark>();
  private readonly ambiguous = new Map<Mark, string>();
  /** Fractions are refused at the end, when the sums can tell what kind of values they are. */
  private firstFraction?: string;
  private readonly fractions = { size: 0, byRow: [] as number[], byColumn: [] as number[] };
  private largest = 0;

  /** `locate` names the cell being added, with its file. */
  constructor(
    private readonly place: string,
    private readonly locate: (row: number, column: number) => string,
  ) {}

  addText(row: number, column: number, cell: string): void {
    if (cell === '0' || cell === '0.0') {
      if (cell.length > 1) this.decimalMarks.add('.');
      return;
    }
    if (/^\d+$/.test(cell)) return this.add(row, column, Number(cell));
    const number = parseNumber(cell);
    if (!number) throw new InputError(`${this.locate(row, column)}: ${whyNoNumber(cell)}`);
    const { value, mark, ambiguous } = number;
    if (mark && !ambiguous) this.decimalMarks.add(mark);
    if (mark && ambiguous && !this.ambiguous.has(mark)) {
      this.ambiguous.set(mark, `${this.locate(row, column)}: ${bothReadings(cell, value)}`);
    }
    this.add(row, column, value);
  }

  add(row: number, column: number, value: number): void {
    if (!(value >= 0 && value <= MAX_COUNT)) {
      throw new InputError(`${this.locate(row, column)}: ${whyOutOfRange(value)}`);
    }
    this.largest = Math.max(this.largest, value);
    const count = Math.round(value);
    if (Math.abs(value - count) > ROUNDING * count) return this.addFraction(row, column, value);
    this.builder.add(row, column, count);
    checkLimit('non-zero cells', this.builder.size, this.place);
  }

  private addFraction(row: number, column: number, value: number): void {
    const { fractions } = this;
    this.firstFraction ??= `${this.locate(row, column)}: ${value} is not a whole number.`;
    fractions.size++;
    fractions.byRow[row] = (fractions.byRow[row] ?? 0) + value;
    fractions.byColumn[column] = (fractions.byColumn[column] ?? 0) + value;
  }

  /** `nameCell` names a cell that was given twice, which only some formats allow to happen. */
  finish(rows: number, columns: number, nameCell = this.locate): SparseCounts {
    for (const [mark, message] of this.ambiguous) {
      if (!this.decimalMarks.has(mark)) throw new InputError(message);
    }
    const cells = this.builder.build(rows, columns, (row, column) => {
      throw new InputError(
        `${nameCell(row, column)}: this pair has two counts. Remove the duplicate, or add them up.`,
      );
    });
    if (!this.firstFraction) return cells;
    throw new InputError(`${this.firstFraction} ${this.diagnose(cells, columns)} ${RAW_COUNTS}`);
  }

  private diagnose(cells: SparseCounts, columns: number): string {
    const { size, byRow, byColumn } = this.fractions;
    const sides = [
      rowSums(cells).map((sum, row) => sum + (byRow[row] ?? 0)),
      columnSums(cells, columns).map((sum, column) => sum + (byColumn[column] ?? 0)),
    ];
    const addUpTo = (total: number) =>
      sides.some(
        (sums) =>
          sums.some(Boolean) && sums.every((sum) => !sum || Math.abs(sum / total - 1) < 0.02),
      );
    if (addUpTo(1)) return 'Each sample adds up to 1, so these are proportions.';
    if (addUpTo(100)) return 'Each sample adds up to 100, so these are percentages.';
    if (size <= cells.count.length) {
      return 'A count cannot be fractional: correct it if it is a slip, or name a row or column of other figures with --leave-out.';
    }
    if (this.largest <= 1) return 'No value is above 1, so these look like proportions.';
    if (this.largest <= 100) return 'No value is above 100, so these look like percentages.';
    return 'Most values are fractional, so the table looks normalised.';
  }
}

function whyNoNumber(cell: string): string {
  if (isMissing(cell)) {
    return (
      `the count is missing${cell && ` (${quote(cell)})`}. Write 0 if no read was seen; ` +
      'if the count is unknown, remove the sample.'
    );
  }
  if (cell.endsWith('%')) return `${quote(cell)} is a percentage. ${RAW_COUNTS}`;
  return `${quote(cell)} is not a number. Replace it with the count of reads.`;
}

function whyOutOfRange(value: number): string {
  if (value < 0) return `${value} is negative, which no count can be. ${RAW_COUNTS}`;
  if (Number.isNaN(value)) return whyNoNumber('NaN');
  return `${value} is above ${withCommas(MAX_COUNT)}, the largest count allowed. Check the value.`;
}

function bothReadings(cell: string, value: number): string {
  return (
    `${quote(cell)} is ambiguous: it is ${Math.round(1000 * value)} if the mark separates ` +
    `thousands, and ${value} if it is a decimal mark. Save the counts as plain whole numbers, ` +
    'without separators or decimals.'
  );
}
