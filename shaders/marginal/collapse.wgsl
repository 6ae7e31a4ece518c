// Draws, for each species seen in one group, whether its reads are a single cluster. If so its
// rate is Gamma(1 − α₀, 1 + κ) whatever the count, and the global step can integrate it out.

// log(S_α(n, 1) / n!) = lnΓ(n − α) − lnΓ(n + 1) − lnΓ(1 − α), with Stirling's series subtracted
// term by term.
fn log_one_cluster(n: f32, alpha: f32) -> f32 {
  let gap = 1.0 + alpha;
  let leading = (n - alpha - 0.5) * log1p_near(-gap / (n + 1.0)) + gap * (1.0 - log(n + 1.0));
  return leading + stirling_remainder(n - alpha) - stirling_remainder(n + 1.0) - lgamma(1.0 - alpha);
}

// log P(X = 1 | N = count, H).
fn log_chance_of_one(count: u32, log_rate: f32, shape: Shape) -> f32 {
  let log_w = log_rate + shape.log_scale;
  if (LARGE_COUNTS) {
    let none = -bounded_exp(log_rate) * shape_kappa(shape);
    let joint = none + f32(count) * shape.log_p + log_w + log_one_cluster(f32(count), shape.alpha);
    return joint - one_large_cell_log_pmf(count, log_rate, shape);
  }
  let row = stirling_row(count, shape.alpha);
  return log(row.low.x) - log_cluster_polynomial(row, count, log_w);
}

// COLLAPSED, or the log-rate as it was.
fn collapse(span: Span, chain: u32, log_rate: f32) -> f32 {
  var log_chance = 0.0;
  if (span.singles == 0u) {
    let word = cells[span.first];
    var count = small_count_of(word);
    if (LARGE_COUNTS) {
      count = cells[span.first + 1u];
    }
    log_chance = log_chance_of_one(count, log_rate, shapes[other_of(word) * batch.chains + chain]);
  }
  var stream = open_stream(batch.seed, PURPOSE_COLLAPSE, chain_ids[chain], batch.iteration, span.owner, 0u);
  return select(log_rate, COLLAPSED, uniforms(&stream).x < safe_exp(log_chance) && log_rate > 0.5 * BROKEN);
}
