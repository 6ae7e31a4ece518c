import { selectRows, transpose } from './sparse.js';
import type { Metadata, SparseCounts } from './types.js';

export type Column = Metadata['columns'][number];

/** The rows or the columns of a file, with whatever else the file says about each. */
export interface Axis {
  ids: string[];
  annotations: Column[];
}

export interface Orientation {
  samplesAs: 'rows' | 'columns';
  /** Completes "Samples are the rows, …". */
  reason: string;
}

/** What every format's reader returns: counts as the file lays them out, empty lines included. */
export interface Matrix {
  format: string;
  rows: Axis;
  columns: Axis;
  cells: SparseCounts;
  /** Present if the format settles it. */
  orientation?: Orientation;
  /** The heading of the row IDs, which may say what they are. */
  corner?: string;
}

/** What a table's start shows of it. */
export type Sketch = Omit<Matrix, 'format' | 'cells'>;

/** Counts with features as rows, before empty features and unwanted samples are left out. */
export interface Counts {
  features: Axis;
  samples: Axis;
  cells: SparseCounts;
}

export function pick<T>(values: readonly T[], indices: readonly number[]): T[] {
  return indices.map((index) => values[index]);
}

export function pickFromAxis({ ids, annotations }: Axis, indices: readonly number[]): Axis {
  return {
    ids: pick(ids, indices),
    annotations: annotations.map((column) => ({ ...column, values: pick(column.values, indices) })),
  };
}

export function keepFeatures({ features, samples, cells }: Counts, rows: number[]): Counts {
  return { features: pickFromAxis(features, rows), samples, cells: selectRows(cells, rows) };
}

export function withoutLines(matrix: Matrix, side: 'rows' | 'columns', lines: number[]): Matrix {
  if (lines.length === 0) return matrix;
  const { rows, columns, cells } = matrix;
  const gone = new Set(lines);
  const kept = indicesWhere(matrix[side].ids, (_, line) => !gone.has(line));
  const rest =
    side === 'rows'
      ? selectRows(cells, kept)
      : transpose(selectRows(transpose(cells, columns.ids.length), kept), rows.ids.length);
  return { ...matrix, [side]: pickFromAxis(matrix[side], kept), cells: rest };
}

export function indicesWhere<T>(
  values: ArrayLike<T>,
  test: (value: T, index: number) => boolean,
): number[] {
  const indices = [];
  for (let i = 0; i < values.length; i++) if (test(values[i], i)) indices.push(i);
  return indices;
}
