// Sums a tile of rows, and spreads them over the grid's nodes. One invocation per chain and tile,
// which owns its record, so that nothing depends on the order of invocations.

@group(0) @binding(0) var<uniform> batch: Batch;
@group(0) @binding(1) var<uniform> piece: Piece;
@group(0) @binding(2) var<uniform> chains: Chains;
@group(0) @binding(3) var<storage> tiles: array<vec2u>;
@group(0) @binding(4) var<storage> listed: array<vec2u>; // a row, and its species' row
@group(0) @binding(5) var<storage> log_rates: array<f32>;
@group(0) @binding(6) var<storage, read_write> tallies: array<f32>;

const OWN = 4u;
const GLOBAL = OWN + NODES;
const STRIDE = GLOBAL + NODES;

fn deposit(weights: u32, offset: f32) {
  let place = locate(offset);
  let at = weights + place.first;
  tallies[at] += place.weights.x;
  tallies[at + 1u] += place.weights.y;
  tallies[at + 2u] += place.weights.z;
  tallies[at + 3u] += place.weights.w;
}

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let index = invocation_index(invocation);
  let chain = index % batch.chains;
  if (index / batch.chains >= piece.size) {
    return;
  }
  let tile = tiles[index / batch.chains];
  let origin = chains.of_batch[chain].origin;
  let record = STRIDE * index;
  for (var i = select(GLOBAL, OWN, FILTERS_CELLS); i < select(GLOBAL, STRIDE, HAS_HABITATS); i++) {
    tallies[record + i] = 0.0;
  }
  let tail = tail_start(chains.of_batch[chain]);
  var sums = vec4f(0.0);
  for (var at = tile.x; at < tile.y; at++) {
    let log_rate = log_rates[listed[at].x * batch.chains + chain];
    let rate = exp(clamp(log_rate, -80.0, LOG_BOUND));
    sums += vec4f(rate, max(log_rate, tail), f32(log_rate < tail), max(tail - log_rate, 0.0));
    if (FILTERS_CELLS) {
      deposit(record + OWN, log_rate - origin);
    }
    if (HAS_HABITATS) {
      deposit(record + GLOBAL, log_rates[listed[at].y * batch.chains + chain] - origin);
    }
  }
  tallies[record] = sums.x;
  tallies[record + 1u] = sums.y;
  tallies[record + 2u] = sums.z;
  tallies[record + 3u] = sums.w;
}
