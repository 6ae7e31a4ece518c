import { selectRows } from './sparse.js';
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

export function indicesWhere<T>(
  values: ArrayLike<T>,
  test: (value: T, index: number) => boolean,
): number[] {
  const indices = [];
  for (let i = 0; i < values.length; i++) if (test(values[i], i)) indices.push(i);
  return indices;
}
