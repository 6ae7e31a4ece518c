// exp, log and angles from small tables, for the innermost loops. Math's are calls out of compiled code, and
// these are inlined. They are within 10⁻¹³ of the value, or of 1 for a log, and overflow alike.
// The functions of special.ts that those loops need are repeated here on top of them.

const STEPS = 64;
const STEP_HIGH = Math.fround(Math.LN2 / STEPS);
const STEP_LOW = Math.LN2 / STEPS - STEP_HIGH;
const FRACTIONS = Float64Array.from({ length: STEPS }, (_, i) => 2 ** (i / STEPS));
const POWERS = Float64Array.from({ length: 2046 }, (_, i) => 2 ** (i - 1022));

/** Adding and taking away this rounds a double to a whole number. */
const ROUNDER = 1.5 * 2 ** 52;

export function exp(x: number): number {
  if (!(x > -700 && x < 700)) return Math.exp(x);
  const steps = x * (STEPS / Math.LN2) + ROUNDER - ROUNDER;
  const r = x - steps * STEP_HIGH - steps * STEP_LOW;
  const square = r * r;
  const rest = 1 + r + square * (0.5 + r * (1 / 6) + square * (1 / 24 + r * (1 / 120)));
  return rest * (FRACTIONS[steps & (STEPS - 1)] * POWERS[(steps >> 6) + 1022]);
}

const number = new Float64Array(1);
const words = new Int32Array(number.buffer);
/** The word with the exponent. */
const HIGH = new Uint8Array(Uint16Array.of(1).buffer)[0];

/** For each value of a fraction's first seven bits: the inverse of its middle, and the middle's log. */
const INVERSES = Float64Array.from({ length: 128 }, (_, i) => 1 / (1 + (i + 0.5) / 128));
const LOGS = INVERSES.map((inverse) => -Math.log(inverse));

/** log(1 + r) for |r| ≤ 1/128. */
function logNear(r: number): number {
  const square = r * r;
  return r + square * (r * (1 / 3) - 0.5 + square * (r * 0.2 - 0.25 - square * (1 / 6)));
}

export function log(x: number): number {
  if (!(x > 1e-300 && x < 1e300)) return Math.log(x);
  number[0] = x;
  const exponent = (words[HIGH] >> 20) - 1023;
  const box = (words[HIGH] >> 13) & 127;
  return exponent * Math.LN2 + LOGS[box] + logNear(x * POWERS[1022 - exponent] * INVERSES[box] - 1);
}

export function log1p(x: number): number {
  return Math.abs(x) < 1 / 128 ? logNear(x) : log(1 + x);
}

/** (eˣ − 1) / x. */
export function exprel(x: number): number {
  if (Math.abs(x) >= 1 / 128) return (exp(x) - 1) / x;
  return 1 + x * (0.5 + x * (1 / 6 + x * (1 / 24 + x * (1 / 120 + x * (1 / 720)))));
}

export function expm1(x: number): number {
  return Math.abs(x) < 1 / 128 ? x * exprel(x) : exp(x) - 1;
}

export function expm1Over(alpha: number, x: number): number {
  return x * exprel(alpha * x);
}

/** cos(πx) for |x| ≤ 1. */
export function cosPi(x: number): number {
  const t = Math.PI * (0.5 - Math.abs(x));
  const q = t * t;
  const far = 1 / 1307674368000 - q * (1 / 355687428096000 - q * (1 / 121645100408832000));
  const tail = 1 / 362880 - q * (1 / 39916800 - q * (1 / 6227020800 - q * far));
  return t * (1 - q * (1 / 6 - q * (1 / 120 - q * (1 / 5040 - q * tail))));
}

const ANGLES = Float64Array.from({ length: 65 }, (_, i) => Math.atan(i / 64));

export function atan2(y: number, x: number): number {
  const across = Math.abs(x);
  const up = Math.abs(y);
  const tangent = up < across ? up / across : across / up;
  if (!(tangent > 0)) return Math.atan2(y, x);
  const box = (64 * tangent + 0.5) | 0;
  const r = (tangent - box / 64) / (1 + (tangent * box) / 64);
  const q = r * r;
  const small = ANGLES[box] + r * (1 - q * (1 / 3 - q * (1 / 5 - q * (1 / 7))));
  const acute = up < across ? small : Math.PI / 2 - small;
  const angle = x < 0 ? Math.PI - acute : acute;
  return y < 0 ? -angle : angle;
}

export function logistic(x: number): number {
  return 1 / (1 + exp(-x));
}

export function softplus(x: number): number {
  return Math.max(x, 0) + log1p(exp(-Math.abs(x)));
}
