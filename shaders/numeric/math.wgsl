// What WGSL lacks. Its `log` is good only to 2⁻²¹ absolute near 1, and overflow is undefined,
// so small arguments use series and large ones are guarded before the operation.

const PI = 3.14159265358979;
const HALF_LOG_TWO_PI = 0.918938533204673;

// Saturates at e^±80, so that products with it stay finite.
fn safe_exp(x: f32) -> f32 {
  return exp(clamp(x, -80.0, 80.0));
}

// atanh(s) / s − 1, for |s| ≤ 1/3.
fn atanh_excess(s: f32) -> f32 {
  let q = s * s;
  let tail = 1.0 / 9.0 + q * (1.0 / 11.0 + q * (1.0 / 13.0 + q / 15.0));
  return q * (1.0 / 3.0 + q * (1.0 / 5.0 + q * (1.0 / 7.0 + q * tail)));
}

// log(1 + x) for −1/2 ≤ x ≤ 1, as 2 atanh(x / (2 + x)).
fn log1p_near(x: f32) -> f32 {
  let s = x / (2.0 + x);
  return 2.0 * s * (1.0 + atanh_excess(s));
}

fn log1p(x: f32) -> f32 {
  return select(log(1.0 + x), log1p_near(clamp(x, -0.5, 1.0)), x > -0.5 && x < 1.0);
}

// (eˣ − 1) / x, which is 1 at x = 0.
fn exprel(x: f32) -> f32 {
  let near = abs(x) < 0.5;
  let t = select(0.0, x, near);
  let tail = 1.0 / 120.0 + t * (1.0 / 720.0 + t * (1.0 / 5040.0 + t / 40320.0));
  let series = 1.0 + t * (0.5 + t * (1.0 / 6.0 + t * (1.0 / 24.0 + t * tail)));
  return select((safe_exp(x) - 1.0) / select(x, 1.0, near), series, near);
}

fn expm1(x: f32) -> f32 {
  return x * exprel(x);
}

// log(1 + eˣ).
fn softplus(x: f32) -> f32 {
  return max(x, 0.0) + log1p_near(safe_exp(-abs(x)));
}

fn logistic(x: f32) -> f32 {
  return 1.0 / (1.0 + safe_exp(-x));
}

// lnΓ(x) − (x − ½) log x + x − ½ log 2π, for x ≥ 4.
fn stirling_remainder(x: f32) -> f32 {
  let r = 1.0 / x;
  return r * (1.0 / 12.0 - r * r * (1.0 / 360.0 - r * r / 1260.0));
}

// lnΓ(x) for x > 0. The absolute error is about 1e-6 (1 + |lnΓ(x)|).
fn lgamma(x: f32) -> f32 {
  let s = min(x, 4.0);
  let shifted = select(x, x + 4.0, x < 4.0);
  let product = select(1.0, s * (s + 1.0) * (s + 2.0) * (s + 3.0), x < 4.0);
  let stirling = (shifted - 0.5) * log(shifted) - shifted + HALF_LOG_TWO_PI;
  return stirling + stirling_remainder(shifted) - log(product);
}
