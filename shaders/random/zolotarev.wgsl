// The twin of src/random/zolotarev.ts, which defines Z and the depth of an angle.

// 1 − sin(x)/x for |x| ≤ π/2. The built-in sine is good only to 2⁻¹¹.
fn sinc_deficit(x: f32) -> f32 {
  let q = x * x;
  let tail = 1.0 / 362880.0 - q * (1.0 / 39916800.0 - q * (1.0 / 6227020800.0));
  return q * (1.0 / 6.0 - q * (1.0 / 120.0 - q * (1.0 / 5040.0 - q * tail)));
}

// 1 − cos x for |x| ≤ π.
fn cosine_deficit(x: f32) -> f32 {
  let chord = x * (1.0 - sinc_deficit(0.5 * x));
  return 0.5 * chord * chord;
}

// log Z at the angle π·near = π·(1 − far).
fn log_zolotarev(alpha: f32, near: f32, far: f32) -> f32 {
  let u = PI * near;
  let least = min(alpha, 1.0 - alpha);
  let folded = sinc_deficit(PI * min(near, far));
  let sinc = (1.0 - folded) * select(far / max(near, far), 1.0, near < far);
  let deficit = select(1.0 - sinc, folded, near < far);
  let small = sinc_deficit(least * u);
  let first = (deficit - small) / sinc;
  let cotangent_deficit = (cosine_deficit(u) - deficit) / sinc;
  let second = least * (small + (1.0 - small) * cotangent_deficit) - cosine_deficit(least * u);
  return least * log1p(first) + (1.0 - least) * log1p(second / (1.0 - least));
}

fn log_zolotarev_at_depth(alpha: f32, depth: f32) -> f32 {
  return log_zolotarev(alpha, -expm1(-depth), exp(-depth));
}

// One step of v = e^depth − 1 towards Z − 1 = excess.
fn refine_depth(alpha: f32, excess: f32, v: f32) -> f32 {
  let reached = expm1(log_zolotarev(alpha, v / (1.0 + v), 1.0 / (1.0 + v)));
  return v * pow(excess / reached, (1.0 + 2.0 * v) / (2.0 + 2.0 * v));
}

// A depth at which log Z is close to `level`.
fn depth_near(alpha: f32, level: f32) -> f32 {
  let excess = expm1(level);
  let scaled = excess / (alpha * (1.0 - alpha));
  let guess = 0.45 * sqrt(scaled) + 0.7 * scaled;
  return log1p(refine_depth(alpha, excess, refine_depth(alpha, excess, guess)));
}
