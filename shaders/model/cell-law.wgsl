// The law of one count given its species' global rate: the twin of src/model/cell-law.ts.
// The files in cell-law/ hold its parts.
//
// A kernel that includes them binds the correction table first. It scores a cell at several points
// at once, one in each component of its alias `Points`, which has `POINTS` of them. They run
// through one loop, so that a processor can overlap them.

const LARGEST_SMALL_COUNT = 8u;

// A group's parameters, with b = ζ + M.
struct Shape {
  alpha: f32,
  log_scale: f32, // log(θ b^α), so that log w = log H + log_scale
  log_tilt: f32,  // log(b / ζ)
  log_p: f32,     // log(M / b)
}

// κ_j = ψ_j(M_j).
fn shape_kappa(shape: Shape) -> f32 {
  return safe_exp(shape.log_scale) * shape.log_tilt * exprel(-shape.alpha * shape.log_tilt);
}

// H, or θ b^α, kept in a range where the product of the two is finite.
fn bounded_exp(x: f32) -> f32 {
  return exp(clamp(x, -80.0, 40.0));
}

// log P(N = count | H) for any count. The sampler's kernels call the two halves themselves.
fn cell_log_pmf(count: u32, log_rate: f32, shape: Shape) -> f32 {
  if (count > LARGEST_SMALL_COUNT) {
    let rate = Points(bounded_exp(log_rate));
    return large_cell_log_pmf(f32(count), Points(log_rate), rate, one_large_shape(shape)).y;
  }
  let none = -bounded_exp(log_rate) * shape_kappa(shape);
  if (count == 0u) {
    return none;
  }
  let log_w = log_rate + shape.log_scale;
  let row = stirling_row(count, shape.alpha);
  let polynomial = log_cluster_polynomial(row, count, log_w);
  return none + f32(count) * shape.log_p - lgamma(f32(count) + 1.0) + log_w + polynomial;
}
