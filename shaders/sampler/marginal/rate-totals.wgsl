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
@group(0) @binding(5) var<storage, read_write> log_rates: array<f32>;
@group(0) @binding(6) var<storage, read_write> partials: array<vec4f>;

// First applies the global step: it shifts log H, and draws it afresh for collapsed species.
override RENEW: bool = false;

// The draws leave out the shift that every species is about to get.
fn redraw_collapsed(tile: Tile, chain: u32, renewal: vec3f) {
  let chain_id = chain_ids[chain];
  var species = tile.first;
  loop {
    let at = species * batch.chains + chain;
    var stream = open_stream(batch.seed, PURPOSE_REDRAW, chain_id, batch.iteration, species, 0u);
    let drawn = max(log_gamma_variate(&stream, renewal.y), BROKEN) - renewal.z - renewal.x;
    if (log_rates[at] == COLLAPSED) {
      log_rates[at] = drawn;
    }
    species += 1u;
    continuing {
      break if species >= tile.end;
    }
  }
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
  let renewal = renewals[chain].xyz;
  if (RENEW) {
    if (tile.collapsible == 1u) {
      redraw_collapsed(tile, chain, renewal);
    }
  }
  var sums = vec4f(0.0);
  var species = tile.first;
  loop {
    let at = species * batch.chains + chain;
    var log_rate = log_rates[at];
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
  partials[piece.output * batch.chains + index] = sums;
}
