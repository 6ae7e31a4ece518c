// Sums a tile of rows, and spreads them over the grid's nodes. One invocation per chain and tile,
// which owns its record, so that nothing depends on the order of invocations.

@group(0) @binding(0) var<uniform> batch: Batch;
@group(0) @binding(1) var<uniform> piece: Piece;
@group(0) @binding(2) var<uniform> chains: Chains;
@group(0) @binding(3) var<storage> tiles: array<vec2u>;
@group(0) @binding(4) var<storage> listed: array<vec2u>; // a row, and the row whose rate the nodes get
@group(0) @binding(5) var<storage> log_rates: array<f32>;
@group(0) @binding(6) var<storage, read_write> tallies: array<f32>;

const WEIGHTS = 4u;
const STRIDE = WEIGHTS + NODES;

var<private> weights: array<f32, NODES>;

fn deposit(offset: f32) {
  let place = locate(offset);
  weights[place.first] += place.weights.x;
  weights[place.first + 1u] += place.weights.y;
  weights[place.first + 2u] += place.weights.z;
  weights[place.first + 3u] += place.weights.w;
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
  let tail = tail_start(chains.of_batch[chain]);
  var sums = vec3f(0.0);
  for (var at = tile.x; at < tile.y; at++) {
    let pair = listed[at];
    let log_rate = log_rates[pair.x * batch.chains + chain];
    let placed = log_rates[pair.y * batch.chains + chain];
    let rates = rates_of(vec2f(log_rate, log_rate - placed).xyxy);
    let own = vec2f(max(log_rate, tail), f32(log_rate < tail));
    sums += vec3f(rates.x, select(vec2f(log_rate - placed, rates.y), own, pair.x == pair.y));
    deposit(placed - origin);
  }
  for (var i = 0u; i < NODES; i++) {
    tallies[record + WEIGHTS + i] = weights[i];
  }
  tallies[record] = sums.x;
  tallies[record + 1u] = sums.y;
  tallies[record + 2u] = sums.z;
}
