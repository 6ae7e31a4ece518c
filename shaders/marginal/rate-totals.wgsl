// Σ H and Σ log H over species that are not collapsed, and the number that are. One invocation
// per chain and tile of species. A second file supplies `visit`, which gives a species' log H.

@group(0) @binding(0) var<uniform> batch: Batch;
@group(0) @binding(1) var<storage> edges: array<vec2u>; // per tile: its first species, its end
@group(0) @binding(2) var<uniform> piece: Piece;
@group(0) @binding(3) var<storage, read_write> log_rates: array<f32>;
@group(0) @binding(4) var<storage, read_write> partials: array<vec4f>;

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let index = invocation_index(invocation);
  let item = index / batch.chains;
  let chain = index % batch.chains;
  if (item >= piece.size) {
    return;
  }
  let tile = edges[item];
  let visitor = visitor_of(chain);
  var sums = vec4f(0.0);
  var species = tile.x;
  loop {
    let log_rate = visit(visitor, species, species * batch.chains + chain);
    let rate = select(exp(clamp(log_rate, -80.0, LOG_BOUND)), -BROKEN, log_rate < 0.5 * BROKEN);
    sums += select(vec4f(rate, log_rate, 0.0, 0.0), vec4f(0.0, 0.0, 1.0, 0.0), log_rate == COLLAPSED);
    species += 1u;
    continuing {
      break if species >= tile.y;
    }
  }
  partials[piece.output * batch.chains + index] = sums;
}
