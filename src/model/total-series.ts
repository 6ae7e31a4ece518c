// Power series in z, whose power is a species' total count, as far as totals can be dropped.
import { blank } from '../numeric/blank.js';
import { LARGEST_FILTERED } from './detection.js';

export type Series = Float64Array;
export const TERMS = LARGEST_FILTERED + 1;

/** By n and then c, from 1 to n. */
const triangle = new Float64Array((TERMS * LARGEST_FILTERED) / 2);
/** By term, four series side by side. */
const terms = new Float64Array(4 * TERMS).fill(1);

/**
 * For each r of `ratios`, the series with s₀ = 1 and sₙ = r Σ_c weight(n, c) sₙ₋c, end to end. Four
 * are made at a time, whose sums a processor can overlap.
 */
export function recurringSeries(
  weight: (n: number, c: number) => number,
  ratios: Float64Array,
): Float64Array {
  for (let n = 1, at = 0; n < TERMS; n++)
    for (let c = 1; c <= n; c++) triangle[at++] = weight(n, c);
  const all = blank(TERMS * ratios.length);
  for (let first = 0; first < ratios.length; first += 4) {
    const size = Math.min(4, ratios.length - first);
    for (let n = 1, at = 0; n < TERMS; n++) {
      let a = 0;
      let b = 0;
      let c = 0;
      let d = 0;
      for (let from = 4 * n - 4; from >= 0; from -= 4) {
        const own = triangle[at++];
        a += own * terms[from];
        b += own * terms[from + 1];
        c += own * terms[from + 2];
        d += own * terms[from + 3];
      }
      terms[4 * n] = a * ratios[first];
      terms[4 * n + 1] = size > 1 ? b * ratios[first + 1] : 0;
      terms[4 * n + 2] = size > 2 ? c * ratios[first + 2] : 0;
      terms[4 * n + 3] = size > 3 ? d * ratios[first + 3] : 0;
    }
    for (let i = 0, to = TERMS * first; i < size; i++) {
      for (let n = 0; n < TERMS; n++) all[to++] = terms[4 * n + i];
    }
  }
  return all;
}

export function product(one: Series, other: Series): Series {
  const result = blank(TERMS);
  for (let n = 0; n < TERMS; n++) {
    let sum = 0;
    for (let i = 0; i <= n; i++) sum += one[i] * other[n - i];
    result[n] = sum;
  }
  return result;
}

/** The weights w′ for which dot(w′, x) = dot(w, factor · x). */
export function absorb(weights: Series, factor: Series): Series {
  const result = blank(TERMS);
  for (let i = 0; i < TERMS; i++) {
    let sum = 0;
    for (let k = 0; i + k < TERMS; k++) sum += weights[i + k] * factor[k];
    result[i] = sum;
  }
  return result;
}
