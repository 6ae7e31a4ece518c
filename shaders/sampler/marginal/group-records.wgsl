// Records of the group step; src/sampler/marginal/kernels/engine.ts describes their fields.

struct Guide {
  points: mat4x4f,
  intercept: vec4f,
  gain: mat3x4f,
}

struct Score {
  coordinates: mat3x4f,
  log_theta: vec4f,
  kappa: vec4f,
  log_density: vec4f,
  ratios: vec4f,
  probes: vec4f,
}

// The four slots of one group and chain, one slot in each component.
struct Slots {
  alpha: vec4f,
  log_scale: vec4f,
  log_tilt: vec4f,
  log_p: vec4f,
  kappa: vec4f,
}

// The host marks a group whose scores it will not read.
fn is_left_out(kappa: vec4f) -> bool {
  return kappa.x < 0.0;
}

const MAX_ALPHA = 0.99;

fn softplus4(x: vec4f) -> vec4f {
  return vec4f(softplus(x.x), softplus(x.y), softplus(x.z), softplus(x.w));
}

// The same point in every slot.
fn repeated(point: vec3f) -> mat3x4f {
  return mat3x4f(vec4f(point.x), vec4f(point.y), vec4f(point.z));
}

// The cell law's parameters at four points. The columns are logit α, log κ_j and log ζ.
fn slots_at(coordinates: mat3x4f, log_exposure: f32) -> Slots {
  // The host rejects points beyond these bounds; here they need only stay finite.
  let bound = vec4f(LOG_BOUND);
  let odds = exp(-clamp(coordinates[0], -2.0 * bound, bound));
  let log_kappa = clamp(coordinates[1], -bound, bound);
  let log_ratio = clamp(log_exposure - coordinates[2], -bound, bound);

  let alpha = min(1.0 / (1.0 + odds), vec4f(MAX_ALPHA));
  let log_tilt = softplus4(log_ratio);
  let decay = -alpha * log_tilt;
  let unit = log_tilt * vec4f(exprel(decay.x), exprel(decay.y), exprel(decay.z), exprel(decay.w));
  let log_scale = min(log_kappa - log(unit), bound);
  return Slots(alpha, log_scale, log_tilt, -softplus4(-log_ratio), exp(log_scale) * unit);
}

fn log_theta(slots: Slots, log_zeta: vec4f) -> vec4f {
  return slots.log_scale - slots.alpha * (log_zeta + slots.log_tilt);
}

// Takes a guide's log(κ_j Σ H) to log κ_j.
fn unscale(rate_total: f32) -> vec3f {
  return vec3f(0.0, log(max(rate_total, 1.0e-35)), 0.0);
}
