// Zolotarev's function of the angle u in (0, π), scaled to be 1 at u = 0. With β = 1 − α,
//
//   Z(u) = sinc(αu)^α sinc(βu)^β / sinc(u).
//
// It is used through the depth r = −log(1 − u/π), in which log Z is increasing and convex.
// shaders/random/tilted-stable.wgsl holds the twins.

import { exp, expm1, log, log1p } from '../numeric/quick.js';

/** 1 − sin(x)/x for |x| ≤ π/2. */
function sincDeficit(x: number): number {
  const q = x * x;
  const far = 1 / 6227020800 - q * (1 / 1307674368000 - q * (1 / 355687428096000));
  const tail = 1 / 362880 - q * (1 / 39916800 - q * far);
  return q * (1 / 6 - q * (1 / 120 - q * (1 / 5040 - q * tail)));
}

/** 1 − cos x for |x| ≤ π. */
function cosineDeficit(x: number): number {
  const chord = x * (1 - sincDeficit(x / 2));
  return (chord * chord) / 2;
}

/** log Z at u = π·near = π·(1 − far), with full relative accuracy at both ends and for any α. */
export function logZolotarev(alpha: number, near: number, far: number): number {
  const u = Math.PI * near;
  const least = Math.min(alpha, 1 - alpha);
  const folded = sincDeficit(Math.PI * Math.min(near, far));
  const sinc = near < far ? 1 - folded : ((1 - folded) * far) / near;
  const deficit = near < far ? folded : 1 - sinc;
  const small = sincDeficit(least * u);
  // sinc(least·u) / sinc(u) − 1, and the same for 1 − least by the sine of a difference.
  const first = (deficit - small) / sinc;
  const cotangentDeficit = (cosineDeficit(u) - deficit) / sinc;
  const second = least * (small + (1 - small) * cotangentDeficit) - cosineDeficit(least * u);
  return least * log1p(first) + (1 - least) * log1p(second / (1 - least));
}

export function logZolotarevAtDepth(alpha: number, depth: number): number {
  return logZolotarev(alpha, -expm1(-depth), exp(-depth));
}

/** A depth at which log Z is close to `level`. */
export function depthNear(alpha: number, level: number): number {
  // With v = e^depth − 1, (Z − 1) / αβ runs from π²v²/2 at small v to about v at large v.
  const excess = expm1(level);
  const scaled = excess / (alpha * (1 - alpha));
  let v = 0.45 * Math.sqrt(scaled) + 0.7 * scaled;
  for (let step = 0; step < 2; step++) {
    const reached = expm1(logZolotarev(alpha, v / (1 + v), 1 / (1 + v)));
    v *= exp((log(excess / reached) * (1 + 2 * v)) / (2 + 2 * v));
  }
  return log1p(v);
}
