// The part of the species update that its three kernels share.

@group(0) @binding(1) var<uniform> batch: Batch;
@group(0) @binding(2) var<uniform> piece: Piece;
@group(0) @binding(3) var<storage> chain_ids: array<u32>;
@group(0) @binding(4) var<storage> globals: array<vec4f>; // per chain: κ, α₀, log(1 + κ)
@group(0) @binding(5) var<storage> tuning: array<vec2f>;  // per species: mean, sd
@group(0) @binding(6) var<storage, read_write> log_rates: array<f32>; // never read back

// log H: the present value and one proposal.
alias Points = vec2f;
const POINTS = 2;

fn propose(species: u32, chain: u32) -> Proposal {
  var stream = open_stream(batch.seed, PURPOSE_SPECIES, chain_ids[chain], batch.iteration, species, 0u);
  let present = log_rates[species * batch.chains + chain];
  return propose_rate(uniforms(&stream), present, tuning[species], globals[chain].z);
}

// `cells` holds the sums of `score_span`.
fn accepts(chain: u32, proposal: Proposal, cells: vec2f) -> bool {
  let values = proposal.values;
  let global = globals[chain].xy;
  let outside = 1.0 + max(global.x - cells.x, 0.0);
  let rise = cells.y - global.y * (values.y - values.x) - outside * rate_change(values);
  return values.y < LOG_BOUND && proposal.threshold < rise;
}

fn next_log_rate(proposal: Proposal, cells: vec2f, accepted: bool) -> f32 {
  let sound = abs(cells.y) < 0.01 * UNSOLVED && proposal.values.x > 0.5 * BROKEN;
  return select(BROKEN, select(proposal.values.x, proposal.values.y, accepted), sound);
}
