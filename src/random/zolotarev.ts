// Zolotarev's function of the angle u in (0, π), scaled to be 1 at u = 0. With β = 1 − α,
//
//   Z(u) = sinc(αu)^α sinc(βu)^β / sinc(u).
//
// It is used through the depth r = −log(1 − u/π), in which log Z is increasing and convex.
// shaders/random/tilted-stable.wgsl holds the twins.

/** 1 − sin(x)/x for |x| ≤ π/2. */
function sincDeficit(x: number): number {
  const q = x * x;
  const tail = 1 - (q / 110) * (1 - (q / 156) * (1 - (q / 210) * (1 - q / 272)));
  return (q / 6) * (1 - (q / 20) * (1 - (q / 42) * (1 - (q / 72) * tail)));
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
  return least * Math.log1p(first) + (1 - least) * Math.log1p(second / (1 - least));
}

export function logZolotarevAtDepth(alpha: number, depth: number): number {
  return logZolotarev(alpha, -Math.expm1(-depth), Math.exp(-depth));
}

/** A depth at which log Z is close to `level`. */
export function depthNear(alpha: number, level: number): number {
  // With v = e^depth − 1, (Z − 1) / αβ runs from π²v²/2 at small v to about v at large v.
  const excess = Math.expm1(level);
  const scaled = excess / (alpha * (1 - alpha));
  let v = 0.45 * Math.sqrt(scaled) + 0.7 * scaled;
  for (let step = 0; step < 2; step++) {
    const reached = Math.expm1(logZolotarev(alpha, v / (1 + v), 1 / (1 + v)));
    v *= (excess / reached) ** ((1 + 2 * v) / (2 + 2 * v));
  }
  return Math.log1p(v);
}
