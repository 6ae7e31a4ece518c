// Σ H of one chain, from the last rows of its tree sum. The kernel binds `totals`.
fn rate_total(chain: u32) -> f32 {
  var sum = 0.0;
  for (var row = 0u; row < batch.total_rows; row++) {
    sum += totals[row * batch.chains + chain].x;
  }
  return sum;
}
