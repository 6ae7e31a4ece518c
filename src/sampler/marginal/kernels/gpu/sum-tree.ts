import { sum } from '../../../../numeric/summary.js';

/** Rows that one lane adds. Short sums keep f32's digits, and every lane busy. */
export const FAN_IN = 64;

/**
 * The levels of a tree sum that reduces consecutive runs of rows, of the given lengths, to one row
 * each, or to `fewRows` in all. A level lists the first row and the end of each of its sums.
 */
export function sumTree(lengths: readonly number[], fewRows = -1) {
  const levels: Uint32Array[] = [];
  let left = lengths;
  while (sum(left) > fewRows && (levels.length === 0 || left.some((length) => length > 1))) {
    const edges: number[] = [];
    let row = 0;
    left = left.map((length) => {
      const end = row + length;
      const sums = Math.max(1, Math.ceil(length / FAN_IN));
      for (let i = 0; i < sums; i++)
        edges.push(row + i * FAN_IN, Math.min(row + (i + 1) * FAN_IN, end));
      row = end;
      return sums;
    });
    levels.push(Uint32Array.from(edges));
  }
  return { levels, left };
}
