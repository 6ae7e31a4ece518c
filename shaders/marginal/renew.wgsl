// The visitor of rate-totals.wgsl that applies the global step: it shifts log H, and redraws it for
// collapsed species.

@group(0) @binding(5) var<storage> chain_ids: array<u32>;
@group(0) @binding(6) var<storage> renewals: array<vec4f>; // per chain: shift, 1 − α₀, log(1 + κ)

// Off for species that are never collapsed.
override PRIVATE: bool = true;

struct Visitor {
  chain_id: u32,
  renewal: vec3f,
}

fn visitor_of(chain: u32) -> Visitor {
  return Visitor(chain_ids[chain], renewals[chain].xyz);
}

fn visit(visitor: Visitor, species: u32, at: u32) -> f32 {
  let present = log_rates[at];
  var renewed = present + visitor.renewal.x;
  if (PRIVATE) {
    var stream = open_stream(batch.seed, PURPOSE_REDRAW, visitor.chain_id, batch.iteration, species, 0u);
    let drawn = max(log_gamma_variate(&stream, visitor.renewal.y), BROKEN) - visitor.renewal.z;
    renewed = select(renewed, drawn, present == COLLAPSED);
  }
  log_rates[at] = renewed;
  return renewed;
}
