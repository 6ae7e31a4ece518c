// Draws, for each species seen in one group, whether its reads are a single cluster. If so its
// rate is Gamma(1 − α₀, 1 + κ) whatever the count, and the global step can integrate it out.
// One invocation per chain and species.

@group(0) @binding(1) var<uniform> batch: Batch;
@group(0) @binding(2) var<uniform> piece: Piece;
@group(0) @binding(3) var<storage> chain_ids: array<u32>;
@group(0) @binding(4) var<storage, read_write> log_rates: array<f32>;
@group(0) @binding(5) var<storage> shapes: array<Shape>;
@group(0) @binding(6) var<storage> spans: array<Span>;
@group(0) @binding(7) var<storage> cells: array<Cell>;

override LARGE_COUNTS: bool = true;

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
  return log(row.low.x) - log_cluster_polynomial(row, count, safe_exp(log_w), log_w);
}

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let index = invocation_index(invocation);
  let item = index / batch.chains;
  let chain = index % batch.chains;
  if (item >= piece.size) {
    return;
  }
  let species = piece.first + item;
  let cell = cells[spans[item].first];
  let at = species * batch.chains + chain;
  let log_rate = log_rates[at];
  let log_chance = log_chance_of_one(cell.count, log_rate, shapes[cell.other * batch.chains + chain]);
  var stream = open_stream(batch.seed, PURPOSE_COLLAPSE, chain_ids[chain], batch.iteration, species, 0u);
  if (log(uniforms(&stream).x) < log_chance && log_rate > 0.5 * BROKEN) {
    log_rates[at] = COLLAPSED;
  }
}
