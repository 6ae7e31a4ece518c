// Draws, for each species seen in one group, whether its reads are a single cluster. If so its
// rate is Gamma(1 − α₀, 1 + κ) whatever the count, and the global step can integrate it out.

// log(S_α(n, 1) / n!) = lnΓ(n − α) − lnΓ(n + 1) − lnΓ(1 − α), with Stirling's series subtracted
// term by term.
fn log_one_cluster(n: f32, alpha: f32) -> f32 {
  let gap = 1.0 + alpha;
  let leading = (n - alpha - 0.5) * log1p_near(-gap / (n + 1.0)) + gap * (1.0 - log(n + 1.0));
  return leading + stirling_remainder(n - alpha) - stirling_remainder(n + 1.0) - lgamma(1.0 - alpha);
}

// log P(X = 1 | N, H) for the one cell of a span. `log_pmf` is the cell's score, if it is large.
fn log_chance_of_one(span: Span, chain: u32, log_rate: f32, log_pmf: f32) -> f32 {
  let word = cells[span.first];
  let shape = shapes[other_of(word) * batch.chains + chain];
  let log_w = log_rate + shape.log_scale;
  if (LARGE_COUNTS) {
    let count = f32(cells[span.first + 1u]);
    let none = -bounded_exp(log_rate) * shape_kappa(shape);
    return none + count * shape.log_p + log_w + log_one_cluster(count, shape.alpha) - log_pmf;
  }
  let row = stirling_row(small_count_of(word), shape.alpha);
  return log(row.low.x) - log_cluster_polynomial(row, small_count_of(word), log_w);
}

fn collapses(span: Span, chain: u32, log_rate: f32, log_pmf: f32, u: f32) -> bool {
  let others = span.first_large - span.first + (span.end - span.first_large) / 2u;
  if (others == 1u && span.singles == 0u) {
    return u < safe_exp(log_chance_of_one(span, chain, log_rate, log_pmf));
  }
  return others == 0u && span.singles == 1u;
}
