// Paired proposals: the twin of src/sampler/marginal/kernels/pairs.ts.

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
