import type { CellShape } from './shape.js';

/** Cells with large counts, and what the stages of saddle.ts work out for them. */
export function blankCells(capacity: number) {
  const numbers = (each = 1) => new Float64Array(each * capacity);
  return {
    size: 0,
    shapes: [] as CellShape[],
    counts: numbers(),
    logCounts: numbers(),
    logWeights: numbers(),
    depths: numbers(),
    /** softplus(m) and softplus(−m): the smaller would be lost if it were taken from the other. */
    above: numbers(),
    below: numbers(),
    unsolved: new Int32Array(capacity),
    /** Along the correction table's axes of spread, count and α. */
    places: numbers(3),
    logPmfs: numbers(),
  };
}

export type Cells = ReturnType<typeof blankCells>;
