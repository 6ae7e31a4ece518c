// The part of the species update that its three kernels share.

@group(0) @binding(1) var<uniform> batch: Batch;
@group(0) @binding(2) var<uniform> piece: Piece;
@group(0) @binding(3) var<storage> chain_ids: array<u32>;
@group(0) @binding(4) var<storage> globals: array<vec4f>; // per chain: κ, α₀, log(1 + κ)
@group(0) @binding(5) var<storage> tuning: array<vec2f>;  // per species: mean, sd
@group(0) @binding(6) var<storage, read_write> log_rates: array<f32>;

// log H: the present value and one proposal.
alias Points = vec2f;
const POINTS = 2;

struct Proposal {
  values: Points,
  // The log of the uniform, with the Hastings term: the rise of the target that is needed.
  threshold: f32,
  // A uniform for collapse.wgsl.
  spare: f32,
}

// The proposal is a logistic whose left half is the wider, as in the log of a gamma. It is drawn
// from the half that the present value is not in, which makes successive rates negatively
// correlated. When the step walks, half of the species take a random-walk step instead.
fn propose(species: u32, chain: u32) -> Proposal {
  var stream = open_stream(batch.seed, PURPOSE_SPECIES, chain_ids[chain], batch.iteration, species, 0u);
  let u = uniforms(&stream);
  let moments = tuning[species];
  // A loosely known rate may have a long tail, in which a tight proposal would leave it.
  let scale = (0.6 + 0.25 * min(moments.y, 1.0)) * moments.y;
  let skew = min(0.25 * moments.y, 0.5);
  let median = moments.x + scale * skew - globals[chain].z;
  let present = log_rates[species * batch.chains + chain];

  // The signed widths of the present half and the other, and distances in those widths.
  let widths = scale * (select(vec2f(1.0, -1.0), vec2f(-1.0, 1.0), present < median) - skew);
  let distances = vec2f((present - median) / widths.x, log((1.0 + u.x) / (1.0 - u.x)));
  let spreads = 1.0 + exp(-min(distances, vec2f(80.0)));
  let heights = widths * spreads * spreads;
  let hastings = distances.y - distances.x + log(-heights.y / heights.x);

  let walks = batch.walks == 1u && u.y < 0.5;
  let next = select(median + widths.y * distances.y, present + 4.0 * moments.y * (u.x - 0.5), walks);
  return Proposal(Points(present, next), log(u.z) - select(hastings, 0.0, walks), u.w);
}

// H′ − H, without cancellation.
fn rate_change(values: Points) -> f32 {
  let step = values.y - values.x;
  return bounded_exp(max(values.x, values.y)) * step * exprel(-abs(step));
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
