// The local rates y = (ζ + M) σ, in one group, of a Poisson set of species that gave it no read.
// They are themselves a Poisson process. Its intensity has no closed form, so they are drawn from
// the generalised gamma process that has the same expected Σ y, Σ y² and Σ y log y.
import gammaln from '@stdlib/math-base-special-gammaln';
import { expm1Over, softplus } from '../numeric/special.js';
import type { Stream } from '../random/stream.js';
import { poisson } from '../random/variates.js';
import { levyWith, type Moments } from './unseen-species.js';

/** Sizes that are drawn species by species. The smaller ones vary too little to matter. */
const SIZES = 20;

/** Nodes t = e^(2 sinh v) for ∫ dt / t, with log(1 + t). The tail is long when α is near 1. */
const NODES = Array.from({ length: 52 }, (_, i) => {
  const v = 0.2 * i - 3;
  return { log1p: softplus(2 * Math.sinh(v)), weight: 0.4 * Math.cosh(v) };
});

function digamma(x: number): number {
  return (gammaln(x + 1.0001) - gammaln(x + 0.9999)) / 0.0002 - 1 / x;
}

/** Σ y, and the means of y and log y when each species counts in proportion to its y. */
export interface UnreadLaw {
  total: number;
  mean: number;
  meanLog: number;
}

/**
 * Weighted by y, a species has w ~ Gamma(r, scale c), and
 * E e^(−ty) = (1 + t)^(α−1) (1 + c ((1 + t)^α − 1) / α)^(−r). The first factor alone gives
 * E log y = ψ(1 − α), and E log y = ∫ (e^(−t) − E e^(−ty)) dt / t adds the rest.
 */
export function unreadLaw(rates: Moments, alpha: number, logWeightPerRate: number): UnreadLaw {
  const pool = levyWith(rates);
  const perRate = Math.exp(logWeightPerRate);
  const [shape, scale] = [1 - pool.alpha, perRate / pool.zeta];
  let meanLog = digamma(1 - alpha);
  for (const { log1p, weight } of NODES) {
    const merged = -Math.expm1(-shape * Math.log1p(scale * expm1Over(alpha, log1p)));
    meanLog += weight * Math.exp((alpha - 1) * log1p) * merged;
  }
  const total = pool.theta > 0 ? perRate * rates[0] : 0;
  return { total, mean: 1 - alpha + shape * scale, meanLog };
}

/** The shape s of the gamma law with this log of its mean less its mean log, log s − ψ(s). */
function gammaShape(gap: number): number {
  let shape = (3 - gap + Math.sqrt((gap - 3) ** 2 + 24 * gap)) / (12 * gap);
  for (let step = 0; step < 3; step++) shape *= (Math.log(shape) - digamma(shape)) / gap;
  return shape;
}

/** Visits each size that some species have, largest first, with their summed y. */
export function drawUnreadRates(
  stream: Stream,
  { total, mean, meanLog }: UnreadLaw,
  visit: (logSize: number, sum: number) => void,
): void {
  if (!(total > 0)) return;
  const shape = gammaShape(Math.max(Math.log(mean) - meanLog, 1e-4));
  const logScale = Math.log(mean / shape);
  const step = Math.min(0.5, 0.7 / Math.sqrt(shape));
  const logHeight = Math.log(total * step) - gammaln(shape);
  // The sizes are nodes of a trapezoid rule, which keeps every cumulant of every sum over them.
  let x = Math.log(shape + 6 * Math.sqrt(shape) + 12) + step * stream.uniform();
  let [rest, restLog] = [total, total * meanLog];
  for (let i = 0; i < SIZES; i++, x -= step) {
    const logSize = x + logScale;
    const size = Math.exp(logSize);
    const expected = Math.exp(logHeight + shape * x - Math.exp(x));
    rest -= expected;
    restLog -= expected * logSize;
    const species = poisson(stream, expected / size);
    if (species > 0) visit(logSize, species * size);
  }
  if (rest > 1e-6 * total) visit(Math.min(restLog / rest, x + logScale), rest);
}
