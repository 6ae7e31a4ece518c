// The part of the species update that its three kernels share.

@group(0) @binding(1) var<uniform> batch: Batch;
@group(0) @binding(2) var<uniform> piece: Piece;
@group(0) @binding(3) var<storage> chain_ids: array<u32>;
@group(0) @binding(4) var<storage> globals: array<vec4f>; // per chain: κ, α₀, log(1 + κ)
@group(0) @binding(5) var<storage> tuning: array<vec2f>;  // per species: mean, sd
@group(0) @binding(6) var<storage, read_write> log_rates: array<f32>;

struct Proposals {
  // log H: the present value and three proposals.
  values: vec4f,
  // The log-density of each under the independent proposal.
  log_density: vec4f,
  // A uniform for collapse.wgsl.
  spare: f32,
  stream: Stream,
}

// The independent proposal is a logistic whose left half is the wider, as in the log of a gamma.
fn propose(species: u32, chain: u32) -> Proposals {
  var stream = open_stream(batch.seed, PURPOSE_SPECIES, chain_ids[chain], batch.iteration, species, 0u);
  let u = uniforms(&stream);
  let moments = tuning[species];
  let scale = 0.58 * moments.y;
  let skew = min(0.25 * moments.y, 0.5);
  let left = scale * (1.0 + skew);
  let right = scale * (1.0 - skew);
  let median = moments.x + scale * skew - globals[chain].z;

  let present = log_rates[species * batch.chains + chain];
  let walks = batch.walks == 1u;
  let z = logistic_noise(paired_noise(u.xyz, present - median, walks));
  var values = vec4f(present, median + z * select(vec3f(right), vec3f(left), z < vec3f(0.0)));
  values.y = select(values.y, present + 4.0 * moments.y * (u.x - 0.5), walks);

  // The floor keeps the density finite at a rate that is marked as broken.
  let offsets = max(values - median, vec4f(-1.0e12));
  let width = select(vec4f(right), vec4f(left), offsets < vec4f(0.0));
  return Proposals(values, logistic_log_density(offsets, width), u.w, stream);
}

// H′ − H for each value, without cancellation.
fn rate_changes(values: vec4f) -> vec4f {
  let step = values - values.x;
  let larger = exp(clamp(max(values, vec4f(values.x)), vec4f(-80.0), vec4f(LOG_BOUND)));
  let fall = -abs(step);
  return larger * step * vec4f(1.0, exprel(fall.y), exprel(fall.z), exprel(fall.w));
}

// The slot to move to. `cells` holds the sums of `score_span`.
fn decide(chain: u32, proposals: Proposals, cells: vec4f) -> vec4<bool> {
  let values = proposals.values;
  let global = globals[chain].xy;
  let outside = 1.0 + max(global.x - cells.x, 0.0);
  let log_target = vec4f(0.0, cells.yzw) - global.y * (values - values.x) - outside * rate_changes(values);
  let allowed = values < vec4f(LOG_BOUND);

  var stream = proposals.stream;
  let bounded = select(vec4f(-1.0e38), log_target, allowed);
  return choose_slot(bounded, proposals.log_density, batch.walks == 1u, uniforms(&stream).xy);
}

fn next_log_rate(proposals: Proposals, cells: vec4f, chosen: vec4<bool>) -> f32 {
  let sound = all(abs(cells.yzw) < vec3f(0.01 * UNSOLVED)) && proposals.values.x > 0.5 * BROKEN;
  return select(BROKEN, pick(proposals.values, chosen), sound);
}
