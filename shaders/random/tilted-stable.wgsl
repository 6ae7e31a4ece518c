// The twin of src/random/tilted-stable.ts, which derives the method. Needs zolotarev.wgsl.
// Both samplers take 1e-8 ≤ α ≤ 0.99, and return log Y or FAILED.

const PLAIN_LIMIT = 1.5;

// The worst envelope, at α = 0.99 and a count near 3, accepts one try in about 50.
const MOST_TRIES = 4096u;

// For a count of 0 and w/α ≤ PLAIN_LIMIT.
fn plain_rejection(stream: ptr<function, Stream>, alpha: f32, log_weight: f32) -> f32 {
  let beta = 1.0 - alpha;
  var result = FAILED;
  var tries = 0u;
  loop {
    let u = uniforms(stream);
    let exponential = -log1p(-u.y);
    let far = u.x + (u.w - 0.5) * (1.0 / 8388608.0);
    let s = log_zolotarev(alpha, 1.0 - u.x, far);
    let log_y = (s + log_weight + beta * log(beta / (alpha * exponential))) / alpha;
    let accepted = log_y < log(-log1p(-u.z));
    result = select(FAILED, log_y, accepted);
    tries += 1u;
    continuing {
      break if accepted || tries == MOST_TRIES;
    }
  }
  return result;
}

struct Target {
  alpha: f32,
  log_weight: f32,
  count: f32,
}

struct Tilted {
  tilt: f32,
  shape_e: f32,
  shape_y: f32,
  level: f32,
}

struct Envelope {
  alpha: f32,
  propose_y: bool,
  junction: f32,
  chord: f32,
  left: Tilted,
  right: Tilted,
  left_chance: f32,
}

fn either(no: Tilted, yes: Tilted, condition: bool) -> Tilted {
  let chosen = select(
    vec4f(no.tilt, no.shape_e, no.shape_y, no.level),
    vec4f(yes.tilt, yes.shape_e, yes.shape_y, yes.level),
    condition,
  );
  return Tilted(chosen.x, chosen.y, chosen.z, chosen.w);
}

fn tilted(law: Target, tilt: f32) -> Tilted {
  let beta = 1.0 - law.alpha;
  // The floors stand in for a count of 0, and for a compiler that regroups the sum.
  let shape_e = max(law.alpha + (tilt + 1.0) * beta, 1e-8);
  let shape_y = max(law.count + tilt * law.alpha, 1e-20);
  let modes = beta * log(shape_e * law.alpha / beta) + law.alpha * log(shape_y);
  return Tilted(tilt, shape_e, shape_y, modes - law.log_weight);
}

// Returns at once, with a tilt of no use, unless `wanted`.
fn saddle(law: Target, wanted: bool) -> Tilted {
  let beta = 1.0 - law.alpha;
  var at = tilted(law, exp(law.log_weight) / law.alpha);
  var steps = 0u;
  loop {
    let level = select(0.0, at.level, wanted);
    let slope = at.tilt * (beta * beta / at.shape_e + law.alpha * law.alpha / at.shape_y);
    at = tilted(law, max(at.tilt * safe_exp(-level / slope), 1e-20));
    steps += 1u;
    continuing {
      break if level < 1e-4 || steps == 12u;
    }
  }
  // A narrow law would feel the rounding of the level. Dropping it changes only w's last bits.
  at.level = select(at.level, 0.0, at.shape_e > 1000.0);
  return at;
}

fn squared_width(shape: f32) -> f32 {
  let bounded = max(shape, 1e-15);
  return (1.0 + 1.0 / (2.0 * PI * bounded)) / bounded;
}

fn proposal_shift(shape: f32) -> f32 {
  return select(-1.0 / 3.0, 2.0 / 3.0, shape < 1.0);
}

fn log_proposal_mass(shape: f32) -> f32 {
  let shift = proposal_shift(shape);
  let power = select(shape, shape + 1.0, shape < 1.0);
  return power * log1p(shift / shape) - shift - 0.5 * log(shape + shift);
}

fn log_height(piece: Tilted, law: Target, propose_y: bool, level: f32) -> f32 {
  let growth = max(piece.tilt * law.alpha / max(law.count, 1.0), -0.999);
  let peaks = log(piece.shape_e) + law.count * log1p(growth) - piece.tilt;
  let mass = log_proposal_mass(select(piece.shape_e, piece.shape_y, propose_y));
  return piece.tilt * (piece.level - level) + peaks + mass;
}

fn left_slope(left: Tilted, chord: f32) -> f32 {
  return max(-left.tilt, 0.0) * chord - 1.0;
}

fn build_envelope(law: Target) -> Envelope {
  let alpha = law.alpha;
  let beta = 1.0 - alpha;
  let untilted = tilted(law, 0.0);
  let high = law.count > 0.0 && untilted.level > 0.0;
  let centre = either(saddle(law, !high), untilted, high);
  let propose_y =
    alpha * alpha * squared_width(centre.shape_y) < beta * beta * squared_width(centre.shape_e);

  let width = sqrt(beta * beta + alpha * alpha / max(law.count, 1.0));
  let jump = high && untilted.level > 0.5 * width;
  let rising = tilted(law, -max(1.0, 0.7 / width));
  let falling = tilted(law, 0.7 / width);
  let left = either(centre, rising, jump);
  let right = either(centre, falling, jump);
  let junction = depth_near(alpha, select(1.0 / max(centre.tilt, 0.25), untilted.level, jump));
  let level = log_zolotarev_at_depth(alpha, junction);
  let chord = level / junction;

  let gap = log_height(rising, law, propose_y, level) - log_height(falling, law, propose_y, level);
  let rise = left_slope(left, chord) * junction;
  let lengths = junction * exprel(-abs(rise)) * (1.0 + right.tilt * chord);
  let log_odds = select(centre.tilt * level, gap, jump) + max(-rise, 0.0) + log(lengths);
  return Envelope(alpha, propose_y, junction, chord, left, right, logistic(log_odds));
}

fn propose_depth(envelope: Envelope, on_left: bool, u: f32) -> f32 {
  let beyond = -log_uniform(u) / (1.0 + envelope.right.tilt * envelope.chord);
  let slope = left_slope(envelope.left, envelope.chord);
  let decay = max(abs(slope), 1e-6);
  let distance = -log1p(u * expm1(-decay * envelope.junction)) / decay;
  let before = select(distance, envelope.junction - distance, slope > 0.0);
  // The junction is below 68, so anything deeper than the cap is rejected with it or without it.
  return clamp(select(envelope.junction + beyond, before, on_left), 0.0, 75.0);
}

// eˣ − 1 − x, free of cancellation, and capped where no try could be accepted.
fn exp_excess(x: f32) -> f32 {
  let t = clamp(x, -0.5, 0.5);
  let tail = 1.0 / 120.0 + t * (1.0 / 720.0 + t * (1.0 / 5040.0 + t / 40320.0));
  let series = t * t * (0.5 + t * (1.0 / 6.0 + t * (1.0 / 24.0 + t * tail)));
  let capped = min(x, 25.0);
  return select(safe_exp(capped) - 1.0 - capped, series, abs(x) < 0.5);
}

fn try_envelope(stream: ptr<function, Stream>, envelope: Envelope) -> f32 {
  let u = uniforms(stream);
  let v = uniforms(stream);
  let on_left = v.x < envelope.left_chance;
  let depth = propose_depth(envelope, on_left, v.y);
  let piece = either(envelope.right, envelope.left, on_left);

  // The proposed variable first, then the solved one.
  let order = envelope.propose_y;
  let shapes = select(vec2f(piece.shape_e, piece.shape_y), vec2f(piece.shape_y, piece.shape_e), order);
  let alpha = envelope.alpha;
  let shares = select(vec2f(1.0 - alpha, alpha), vec2f(alpha, 1.0 - alpha), order);

  let shift = proposal_shift(shapes.x);
  let t = normal(u.xy) * inverseSqrt(9.0 * (shapes.x + shift));
  let inside = max(t, -0.999999);
  let gamma_fit = gamma_log_acceptance(shapes.x + shift, inside);
  let boost = select(0.0, log_uniform(u.w) / shapes.x, shapes.x < 1.0);
  let proposed = log1p(shift / shapes.x) + 3.0 * log1p(inside) + boost;

  let s = log_zolotarev_at_depth(alpha, depth);
  let solved = (s - piece.level - shares.x * proposed) / shares.y;
  let bound = select(envelope.chord * depth, 0.0, on_left && piece.tilt > 0.0);
  let fit = gamma_fit - shapes.y * exp_excess(solved) - piece.tilt * (s - bound);
  let log_y = log(piece.shape_y) + select(solved, proposed, order);
  return select(FAILED, log_y, t > -1.0 && log(u.z) < fit);
}

// For a count above 0, or w/α above 1.
fn envelope_rejection(stream: ptr<function, Stream>, alpha: f32, log_weight: f32, count: f32) -> f32 {
  let envelope = build_envelope(Target(alpha, clamp(log_weight, -40.0, 40.0), count));
  var result = FAILED;
  var tries = 0u;
  loop {
    result = try_envelope(stream, envelope);
    tries += 1u;
    continuing {
      break if result != FAILED || tries == MOST_TRIES;
    }
  }
  return result;
}
