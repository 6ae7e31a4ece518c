// Under `total` a species goes unreported with chance Σ_t (1 − d(t)) P(total = t). That sum is a
// linear function of the total's generating function, so it is read off a few points on a circle.
// Complex numbers lie in arrays as pairs; only the upper half of the circle is kept.
import { LARGEST_FILTERED } from '../../../model/detection.js';
import { atan2, cosPi, exprel, log1p } from '../../../numeric/quick.js';
import { SLOT } from '../kernels/engine.js';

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

function cosine(angle: number): number {
  const turns = angle * (0.5 / Math.PI);
  return cosPi(2 * (turns - Math.floor(turns + 0.5)));
}

/** (e^(α(x + iy)) − 1) / α. */
export function complexExpm1Over(alpha: number, x: number, y: number): void {
  const grown = x * exprel(alpha * x);
  const half = (alpha * y) / 2;
  const q = half * half;
  const small = q < 1 / 16;
  const sinc = small
    ? 1 - q * (1 / 6 - q * (1 / 120 - q * (1 / 5040 - q * (1 / 362880))))
    : cosine(half - Math.PI / 2) / half;
  const sine = half * sinc;
  const size = y * sinc * (1 + alpha * grown);
  answer[0] = grown - size * sine;
  answer[1] = size * (small ? Math.sqrt(1 - sine * sine) : cosine(half));
}

/** ((1 + x + iy)^α − 1) / α. */
export function complexRise(alpha: number, x: number, y: number): void {
  complexExpm1Over(alpha, 0.5 * log1p(x * (2 + x) + y * y), atan2(y, 1 + x));
}

/** A group's ψ(M (1 − z)) at every point. All but its scale is kept while α and p stay. */
export class Exponents {
  private alpha = NaN;
  private logP = NaN;
  private readonly rises = new Float64Array(TOTALS_WIDTH);
  private readonly values = new Float64Array(TOTALS_WIDTH);

  /** For the group's record at `slots[first]`. */
  at(slots: Float32Array, first: number): Float64Array {
    const { rises, values } = this;
    const [alpha, logP] = [slots[first + SLOT.alpha], slots[first + SLOT.logP]];
    if (alpha !== this.alpha || logP !== this.logP) {
      [this.alpha, this.logP] = [alpha, logP];
      for (let i = 0, p = Math.exp(logP); i < TOTALS_WIDTH; i += 2) {
        complexRise(alpha, -p * CIRCLE[i], -p * CIRCLE[i + 1]);
        rises[i] = answer[0];
        rises[i + 1] = answer[1];
      }
    }
    const scale = Math.exp(slots[first + SLOT.logScale]);
    for (let i = 0; i < TOTALS_WIDTH; i += 2) {
      values[i] = slots[first + SLOT.kappa] + scale * rises[i];
      values[i + 1] = scale * rises[i + 1];
    }
    return values;
  }
}

/** The ω for which Σ Re(ω f(z)) over the points is Σ_t (1 − d(t)) [zᵗ] f. */
export function missWeights(chances: Float64Array): Float64Array {
  const weights = new Float64Array(TOTALS_WIDTH);
  for (let t = 0; t <= LARGEST_FILTERED; t++) {
    const [miss, powers] = [1 - chances[t], INVERSE_POWERS[t]];
    for (let i = 0; i < TOTALS_WIDTH; i++) weights[i] += miss * powers[i];
  }
  return weights;
}
