// The cell law of a small count: a polynomial in w.

// S_α(n, 1) to S_α(n, 8).
struct StirlingRow {
  low: vec4f,
  high: vec4f,
}

// Row n + 1 from row n, or the row as it is if it has reached `count`.
fn next_stirling_row(row: StirlingRow, n: u32, count: u32, alpha: f32) -> StirlingRow {
  let low = vec4f(0.0, row.low.xyz) + (f32(n) - alpha * vec4f(1.0, 2.0, 3.0, 4.0)) * row.low;
  let high = vec4f(row.low.w, row.high.xyz) + (f32(n) - alpha * vec4f(5.0, 6.0, 7.0, 8.0)) * row.high;
  return StirlingRow(select(row.low, low, n < count), select(row.high, high, n < count));
}

// Making the row in registers is quicker than reading it from memory. Written without a loop, its
// zeros cost nothing and no branch depends on the count.
fn stirling_row(count: u32, alpha: f32) -> StirlingRow {
  var row = StirlingRow(vec4f(1.0, 0.0, 0.0, 0.0), vec4f(0.0));
  row = next_stirling_row(row, 1u, count, alpha);
  row = next_stirling_row(row, 2u, count, alpha);
  row = next_stirling_row(row, 3u, count, alpha);
  row = next_stirling_row(row, 4u, count, alpha);
  row = next_stirling_row(row, 5u, count, alpha);
  row = next_stirling_row(row, 6u, count, alpha);
  return next_stirling_row(row, 7u, count, alpha);
}

// Past this w, whose seventh power nears the top of f32, only the leading term goes on growing.
// That leaves an error below 1.4e-4.
const LARGEST_W = 2.0e5;

// Σ_x w^(x−1) S_α(n, x), with w held to LARGEST_W.
fn cluster_polynomial(row: StirlingRow, w: f32) -> f32 {
  let t = min(w, LARGEST_W);
  let high = row.high.x + t * (row.high.y + t * (row.high.z + t * row.high.w));
  return row.low.x + t * (row.low.y + t * (row.low.z + t * (row.low.w + t * high)));
}

// The log of what `cluster_polynomial` leaves out.
fn log_beyond_largest(count: u32, log_w: Points) -> Points {
  return f32(count - 1u) * max(log_w - log(LARGEST_W), Points(0.0));
}

fn log_cluster_polynomial(row: StirlingRow, count: u32, log_w: f32) -> f32 {
  return log(cluster_polynomial(row, safe_exp(log_w))) + log_beyond_largest(count, Points(log_w)).x;
}

// Products of at most 64 positive factors, with their exponents kept apart: a logarithm costs
// more than a small cell.
struct Products {
  fraction: Points,
  exponent: Points,
}

const NO_FACTORS = Products(Points(1.0), Points(0.0));

fn multiplied(products: Products, factors: Points) -> Products {
  let parts = frexp(factors);
  return Products(products.fraction * parts.fract, products.exponent + Points(parts.exp));
}

// The log of each product over the first.
fn log_ratios(products: Products) -> Points {
  return log(products.fraction / products.fraction.x) + log(2.0) * (products.exponent - products.exponent.x);
}
