// Σ H and Σ log H over species that are not collapsed, and the number that are. One invocation
// per chain and tile of species.

struct Tile {
  first: u32,
  end: u32,
  collapsible: u32, // 1 for private species
}

@group(0) @binding(0) var<uniform> batch: Batch;
@group(0) @binding(1) var<uniform> piece: Piece;
@group(0) @binding(2) var<storage> tiles: array<Tile>;
@group(0) @binding(3) var<storage> chain_ids: array<u32>;
@group(0) @binding(4) var<storage> renewals: array<vec4f>; // per chain: shift, 1 − α₀, log(1 + κ)
@group(0) @binding(5) var<storage, read_write> log_rates: array<f32>; // never read back
@group(0) @binding(6) var<storage, read_write> partials: array<vec4f>;

// First applies the global step: it shifts log H, and draws it afresh for collapsed species.
override RENEW: bool = false;

// The draw leaves out the shift that every species is about to get.
fn redrawn(species: u32, chain: u32, renewal: vec3f) -> f32 {
  var stream = open_stream(batch.seed, PURPOSE_REDRAW, chain_ids[chain], batch.iteration, species, 0u);
  return max(log_gamma_variate(&stream, renewal.y), BROKEN) - renewal.z - renewal.x;
}

fn sum_tile(tile: Tile, chain: u32, redraws: bool) -> vec4f {
  let renewal = renewals[chain].xyz;
  var sums = vec4f(0.0);
  var species = tile.first;
  loop {
    let at = species * batch.chains + chain;
    var log_rate = log_rates[at];
    if (redraws) {
      log_rate = select(log_rate, redrawn(species, chain, renewal), log_rate == COLLAPSED);
    }
    if (RENEW) {
      log_rate += renewal.x;
      log_rates[at] = log_rate;
    }
    let rate = select(exp(clamp(log_rate, -80.0, LOG_BOUND)), -BROKEN, log_rate < 0.5 * BROKEN);
    sums += select(vec4f(rate, log_rate, 0.0, 0.0), vec4f(0.0, 0.0, 1.0, 0.0), log_rate == COLLAPSED);
    species += 1u;
    continuing {
      break if species >= tile.end;
    }
  }
  return sums;
}

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let index = invocation_index(invocation);
  let item = index / batch.chains;
  let chain = index % batch.chains;
  if (item >= piece.size) {
    return;
  }
  let tile = tiles[item];
  var sums: vec4f;
  // Two loops, so that a software adapter draws only for the tiles that need it.
  if (RENEW && tile.collapsible == 1u) {
    sums = sum_tile(tile, chain, true);
  } else {
    sums = sum_tile(tile, chain, false);
  }
  partials[piece.output * batch.chains + index] = sums;
}
