// What lies behind a reported zero in one group, given the species' rate H there.
import { blank } from '../numeric/blank.js';
import { expm1, log1p } from '../numeric/quick.js';
import type { Stream } from '../random/stream.js';
import { cellShape } from './cell-law.js';
import { detectionChances, type Detection } from './detection.js';
import type { Levy } from './parameters.js';

/** Past this many clusters of one read no zero is possible, and the powers would overflow. */
const MOST_SINGLES = 1e8;

/** 1 − d(n) from n = 0, as far as a cell of a reported species can lose its count. */
export function cellMisses(detection?: Detection): Float64Array {
  if (detection?.kind !== 'cell') return Float64Array.of(1);
  return detectionChances(detection).map((chance) => 1 - chance);
}

/** The expected number of clusters with c = 1 … `most` reads, per unit of H: θ b^α p^c (1−α)_(c−1) / c!. */
export function clusterSizes(levy: Levy, exposure: number, most: number): Float64Array {
  const { alpha, logScale, logP } = cellShape(levy, exposure);
  const p = Math.exp(logP);
  const sizes = blank(most + 1);
  sizes[1] = Math.exp(logScale) * p;
  for (let c = 1; c < most; c++) sizes[c + 1] = (sizes[c] * p * (c - alpha)) / (c + 1);
  return sizes;
}

/** Room for a polynomial's terms from x = 1 to `last`, in fours. */
const coefficientsTo = (last: number) => blank(1 + 4 * Math.ceil(last / 4));

/** Σ_(x ≥ 1) coefficients[x] y^(x−1). They fall as 4ˣ / x! or faster, so a small y needs few. */
function horner(coefficients: Float64Array, y: number): number {
  const last = Math.min(coefficients.length - 1, y < 1e-4 ? 4 : y < 0.1 ? 12 : 1000);
  const square = y * y;
  let sum = 0;
  for (let x = last; x > 0; x -= 4) {
    const low = coefficients[x - 3] + y * coefficients[x - 2];
    const high = coefficients[x - 1] + y * coefficients[x];
    sum = sum * (square * square) + (low + square * high);
  }
  return sum;
}

/**
 * With y = wp, P(n | H) e^(Hκ) = Σ_x y^x p^(n−x) S_α(n, x) / n!. So a sum over the counts that can
 * be dropped is one polynomial in y. Without a filter on cells it is the constant 1.
 */
export class ZeroLaw {
  /** κ_j = ψ_j(M): the clusters to expect per unit of H. */
  readonly kappa: number;
  private readonly sizes: Float64Array;
  private readonly hidden: Float64Array;
  private readonly nextRead: Float64Array;
  private readonly scratch: Float64Array;

  /** `misses` is from `cellMisses`. */
  constructor(
    readonly levy: Levy,
    readonly exposure: number,
    private readonly misses: Float64Array,
  ) {
    const { alpha, logP, kappa } = cellShape(levy, exposure);
    const p = Math.exp(logP);
    const counts = misses.length;
    this.kappa = kappa;
    this.sizes = clusterSizes(levy, exposure, counts);
    const hidden = (this.hidden = coefficientsTo(counts - 1));
    const nextRead = (this.nextRead = coefficientsTo(counts));
    const row = (this.scratch = blank(counts + 1));
    for (let n = 1; n <= counts; n++) {
      const inverse = 1 / n;
      const step = alpha * p;
      const miss = n < counts ? misses[n] : 0;
      const missBefore = misses[n - 1] * n;
      let stay = (n - 1) * p;
      let before = n === 1 ? 1 : 0;
      for (let x = 1; x <= n; x++) {
        const own = row[x];
        const next = (row[x] = (before + (stay -= step) * own) * inverse);
        before = own;
        if (miss !== 0) hidden[x] += miss * next;
        nextRead[x] += missBefore * next;
      }
    }
  }

  /** The odds that a reported zero had reads. */
  hiddenOdds(rate: number): number {
    const y = this.singles(rate);
    return y * horner(this.hidden, y);
  }

  /** log Z(H), the log chance of a reported zero. */
  logChance(rate: number): number {
    return log1p(this.hiddenOdds(rate)) - rate * this.kappa;
  }

  /** The same at each of these rates. */
  logChances(rates: Float64Array): Float64Array {
    const logs = blank(rates.length);
    const filtered = this.misses.length > 1;
    for (let i = 0; i < rates.length; i++) {
      logs[i] = filtered ? this.logChance(rates[i]) : -rates[i] * this.kappa;
    }
    return logs;
  }

  /** E[σ | H, a reported zero], from E[σ; N = n] = (n + 1) P(n + 1) / M. */
  meanLocalRate(rate: number): number {
    const y = this.singles(rate);
    return (y * horner(this.nextRead, y)) / (1 + this.hiddenOdds(rate)) / this.exposure;
  }

  /** The count behind a reported zero that had reads, by n P(n) = H Σ_c c ν(c) P(n − c). */
  drawHiddenCount(stream: Stream, rate: number): number {
    const { sizes, misses, scratch: chances } = this;
    const capped = this.singles(rate) / sizes[1];
    let left = stream.uniform() * this.hiddenOdds(rate);
    chances[0] = 1;
    for (let n = 1; ; n++) {
      let sum = 0;
      for (let c = 1; c <= n; c++) sum += c * sizes[c] * chances[n - c];
      chances[n] = (capped * sum) / n;
      left -= misses[n] * chances[n];
      if (left <= 0 || n >= misses.length - 1) return n;
    }
  }

  private singles(rate: number): number {
    return Math.min(rate * this.sizes[1], MOST_SINGLES);
  }
}

/** The chance that a reported zero is reported at the greater exposure of `after`, given H. */
export function fillChance(before: ZeroLaw, after: ZeroLaw, rate: number): number {
  const [odds, laterOdds] = [before.hiddenOdds(rate), after.hiddenOdds(rate)];
  const hidden = laterOdds === 0 ? 0 : log1p((laterOdds - odds) / (1 + odds));
  return Math.max(0, -expm1(hidden - rate * (after.kappa - before.kappa)));
}
