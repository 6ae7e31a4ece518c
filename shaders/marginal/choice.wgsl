// The twin of src/backend/marginal/choice.ts, which explains the step.

// The log-density of a logistic; 0 for a fixed coordinate, whose scale is 0.
fn logistic_log_density(offset: vec4f, scale: vec4f) -> vec4f {
  let width = max(scale, vec4f(1.0e-20));
  let distance = abs(offset) / width;
  let spread = 1.0 + exp(-min(distance, vec4f(80.0)));
  return select(vec4f(0.0), -distance - log(width * spread * spread), scale > vec4f(0.0));
}

// Standard noise for slots 1 to 3 along one axis, from a uniform each.
struct Noise {
  side: vec3f, // ±1
  rank: vec3f, // uniform on (0, 1), and larger further out
}

// `present` is slot 0's noise along the axis.
fn paired_noise(u: vec3f, present: f32, walks: bool) -> Noise {
  let own = select(vec3f(1.0), vec3f(-1.0), u < vec3f(0.5));
  let paired = vec3f(own.x, select(-1.0, 1.0, present < 0.0), -own.x);
  return Noise(select(paired, own, walks), abs(2.0 * u - 1.0));
}

fn logistic_noise(noise: Noise) -> vec3f {
  return noise.side * log((1.0 + noise.rank) / (1.0 - noise.rank));
}

// The slot to move to, as a mask. `u` is two uniforms.
fn choose_slot(log_target: vec4f, log_density: vec4f, walks: bool, u: vec2f) -> vec4<bool> {
  let log_weights = log_target - log_density;
  let walked = walks && log(u.y) < log_target.y - log_target.x;
  let left_out = vec4(walked, walks && !walked, false, false);
  let in_play = select(log_weights, vec4f(-3.0e38), left_out);
  let excess = in_play - max(max(in_play.x, in_play.y), max(in_play.z, in_play.w));
  let weights = select(exp(max(excess, vec4f(-80.0))), vec4f(0.0), excess < vec4f(-80.0));

  let first_two = weights.x + weights.y;
  let ends = vec4f(weights.x, first_two, first_two + weights.z, first_two + weights.z + weights.w);
  let across = u.x * select(weights.x, weights.y, walked) + 0.5 * ends.w;
  let passed = vec3f(select(across, across - ends.w, across >= ends.w)) >= ends.xyz;
  return vec4(true, passed) & vec4(!passed, true);
}

fn pick(values: vec4f, chosen: vec4<bool>) -> f32 {
  return dot(select(vec4f(0.0), values, chosen), vec4f(1.0));
}
