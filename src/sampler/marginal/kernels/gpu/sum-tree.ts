/** Rows that one lane adds. Short sums keep f32's digits, and every lane busy. */
export const FAN_IN = 64;

/**
 * The levels of a tree sum that reduces consecutive runs of rows, of the given lengths, to one
 * row each. A level lists the first row and the end of each of its sums.
 */
export function sumTree(lengths: readonly number[]): Uint32Array[] {
  const edges: number[] = [];
  let row = 0;
  const next = lengths.map((length) => {
    const end = row + length;
    const sums = Math.max(1, Math.ceil(length / FAN_IN));
    for (let i = 0; i < sums; i++)
      edges.push(row + i * FAN_IN, Math.min(row + (i + 1) * FAN_IN, end));
    row = end;
    return sums;
  });
  const level = Uint32Array.from(edges);
  return next.every((length) => length === 1) ? [level] : [level, ...sumTree(next)];
}
