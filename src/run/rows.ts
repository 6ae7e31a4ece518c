// While sampling, draws are appended as rows: one array per draw, with parameter p of chain c
// at p × chains + c. Diagnostics and results want one array per parameter and chain.
import type { ParameterDraws } from './types.js';

export function chainsOf(
  rows: readonly Float64Array[],
  parameter: number,
  chains: number,
): Float64Array[] {
  const values = new Float64Array(chains * rows.length);
  rows.forEach((row, draw) => {
    for (let c = 0; c < chains; c++) values[c * rows.length + draw] = row[parameter * chains + c];
  });
  return cutIntoChains(values, chains);
}

/** Views of chains of one length that lie end to end. */
export function cutIntoChains(values: Float64Array, chains: number): Float64Array[] {
  const length = values.length / chains;
  return Array.from({ length: chains }, (_, c) => values.subarray(c * length, (c + 1) * length));
}

export function rowsOf(draws: readonly ParameterDraws[]): Float64Array[] {
  const series = draws.flatMap(({ chains }) => chains);
  return Array.from(series[0], (_, draw) => {
    const row = new Float64Array(series.length);
    for (let i = 0; i < row.length; i++) row[i] = series[i][draw];
    return row;
  });
}
