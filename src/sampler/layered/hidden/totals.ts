// Under `total` a species goes unreported with chance Σ_t (1 − d(t)) P(total = t). That sum is a
// linear function of the total's generating function, so it is read off a few points on a circle.
// Complex numbers lie in arrays as pairs; only the upper half of the circle is kept.
import { LARGEST_FILTERED } from '../../../model/detection.js';
import { exprel, log1p } from '../../../numeric/quick.js';

const POINTS = LARGEST_FILTERED / 2 + 1;
export const TOTALS_WIDTH = 2 * POINTS;

/** Totals of t + 34 pass for t with weight RADIUS³⁴, and rounding grows by RADIUS⁻³². */
const RADIUS = 0.75;
const ANGLES = Array.from({ length: POINTS }, (_, m) => (Math.PI * (m + 0.5)) / POINTS);
const CIRCLE = Float64Array.from(
  ANGLES.flatMap((x) => [RADIUS * Math.cos(x), RADIUS * Math.sin(x)]),
);

/** For each total t: z⁻ᵗ / POINTS at every point. */
const INVERSE_POWERS = Array.from({ length: LARGEST_FILTERED + 1 }, (_, t) =>
  Float64Array.from(ANGLES.flatMap((x) => [Math.cos(t * x), -Math.sin(t * x)])).map(
    (part) => part / (POINTS * RADIUS ** t),
  ),
);

/** The result of the functions below. */
export const answer = new Float64Array(2);

/** (e^(α(x + iy)) − 1) / α. */
export function complexExpm1Over(alpha: number, x: number, y: number): void {
  const grown = x * exprel(alpha * x);
  const half = (alpha * y) / 2;
  const q = half * half;
  const small = q < 1 / 16;
  const sinc = small
    ? 1 - (q / 6) * (1 - (q / 20) * (1 - (q / 42) * (1 - q / 72)))
    : Math.sin(half) / half;
  const sine = half * sinc;
  const cosine = small ? Math.sqrt(1 - sine * sine) : Math.cos(half);
  const size = y * sinc * (1 + alpha * grown);
  answer[0] = grown - size * sine;
  answer[1] = size * cosine;
}

/** ((1 + x + iy)^α − 1) / α. */
export function complexRise(alpha: number, x: number, y: number): void {
  complexExpm1Over(alpha, 0.5 * log1p(x * (2 + x) + y * y), Math.atan2(y, 1 + x));
}

/** Adds `sign` times a group's ψ(M (1 − z)) at every point, from `out[at]` on. */
export function addExponents(
  { alpha, logScale, logP, kappa }: Record<'alpha' | 'logScale' | 'logP' | 'kappa', number>,
  sign: number,
  out: Float64Array,
  at: number,
): void {
  const p = Math.exp(logP);
  const scale = Math.exp(logScale);
  for (let i = 0; i < TOTALS_WIDTH; i += 2) {
    complexRise(alpha, -p * CIRCLE[i], -p * CIRCLE[i + 1]);
    out[at + i] += sign * (kappa + scale * answer[0]);
    out[at + i + 1] += sign * scale * answer[1];
  }
}

/** The ω for which Σ Re(ω f(z)) over the points is Σ_t (1 − d(t)) [zᵗ] f. */
export function missWeights(chances: Float64Array): Float64Array {
  const weights = new Float64Array(TOTALS_WIDTH);
  INVERSE_POWERS.forEach((powers, t) => {
    for (let i = 0; i < TOTALS_WIDTH; i++) weights[i] += (1 - chances[t]) * powers[i];
  });
  return weights;
}
