// One Metropolis–Hastings move of every chain of every species. Needs effects-likelihood.wgsl.
// The twin of src/effects/approximation.ts and cpu-mover.ts.
//
// Each effect is large or negligible. Given which are large, the species' site and its prior
// make a normal approximation to the posterior. A move
//   1. whitens the point under the present approximation,
//   2. redraws whether one effect is large, by the approximations' evidence,
//   3. refreshes the white point by a Crank–Nicolson step that keeps a Student law,
//   4. colours it under the new approximation, and is judged by the exact likelihood.
// So all coordinates follow an effect that is switched on or off, for one pass over the data.
//
// A transport is steps 1 and 4 alone, towards other priors or other large effects. It changes
// no state: the host gets every result with its log ratio, and decides for all species at once.

struct Move {
  seed: u32,
  purpose: u32,
  number: u32,
  chains: u32,
  items: u32, // species × chains
  first_node: u32,
  end_node: u32,
  flips: u32,        // the bits of the effects that may be switched
  size: u32,         // SIZE again
  is_transport: u32, // if 1, the second half of the priors is the destination
}

struct Site {
  centre: Point,
  gradient: Point,
  curvature: array<f32, SIZE * SIZE>,
  step: f32,
}

struct Prior {
  mean: f32,
  sd: f32,
  narrow_sd: f32, // 0 if the prior has only one part
  log_odds_large: f32,
}

struct State {
  point: Point,
  log_likelihood: f32,
  large: f32, // one bit for each effect
  accepted: f32, // in a transported state, the log ratio
}

@group(0) @binding(3) var<uniform> this_move: Move;
@group(0) @binding(4) var<storage, read> sites: array<Site>;            // by species
@group(0) @binding(5) var<storage, read> priors: array<Prior>;          // by chain, coordinate; twice
@group(0) @binding(6) var<storage, read_write> states: array<State>;    // by species, chain; twice
@group(0) @binding(7) var<storage, read_write> factors: array<f32>;     // by entry, slot

const TAIL_DEGREES = 6.0;
const LEAST_CHANCE = 0.04;
const PIVOT_FLOOR = 1e-5;

// A small matrix lives in registers, and its loops are unrolled. For a large one that takes
// minutes to compile, so it lives in storage, and its loops have a bound that is not constant.
// The host defines SMALL.
const OWN_FLOATS = select(1u, SIZE * SIZE, SMALL);

fn size() -> u32 {
  if SMALL {
    return SIZE;
  }
  return this_move.size;
}

struct Approximation {
  prior_mean: Point,
  prior_precision: Point,
  log_prior_constant: f32,
  factor: array<f32, OWN_FLOATS>,  // L, with L Lᵀ the precision, if it is small
  slot: u32,                       // of L in `factors`, if it is not
  mean: Point,
  log_scale: f32,                  // log det L
  log_evidence: f32,
}

fn entry(law: ptr<function, Approximation>, i: u32, j: u32) -> f32 {
  if SMALL {
    return (*law).factor[i * SIZE + j];
  }
  return factors[(i * SIZE + j) * 2u * this_move.items + (*law).slot];
}

fn set_entry(law: ptr<function, Approximation>, i: u32, j: u32, value: f32) {
  if SMALL {
    (*law).factor[i * SIZE + j] = value;
  } else {
    factors[(i * SIZE + j) * 2u * this_move.items + (*law).slot] = value;
  }
}

fn set_prior(law: ptr<function, Approximation>, chain: u32, large: u32) {
  for (var i = 0u; i < size(); i++) {
    let prior = priors[chain * SIZE + i];
    // Coordinate 0 is the intercept, so effect k is coordinate k + 1.
    let narrow = prior.narrow_sd > 0.0 && ((large << 1u) & (1u << i)) == 0u;
    let sd = select(prior.sd, prior.narrow_sd, narrow);
    (*law).prior_mean[i] = prior.mean;
    (*law).prior_precision[i] = 1.0 / (sd * sd);
    (*law).log_prior_constant += select(prior.log_odds_large, 0.0, narrow) - log(sd);
  }
}

fn log_prior(law: ptr<function, Approximation>, point: Point) -> f32 {
  var sum = (*law).log_prior_constant;
  for (var i = 0u; i < size(); i++) {
    let gap = point[i] - (*law).prior_mean[i];
    sum -= 0.5 * (*law).prior_precision[i] * gap * gap;
  }
  return sum;
}

fn factorise(law: ptr<function, Approximation>, species: u32) {
  for (var i = 0u; i < size(); i++) {
    for (var j = 0u; j < i; j++) {
      var rest = sites[species].curvature[i * SIZE + j];
      for (var k = 0u; k < j; k++) {
        rest -= entry(law, i, k) * entry(law, j, k);
      }
      set_entry(law, i, j, rest / entry(law, j, j));
    }
    let diagonal = sites[species].curvature[i * SIZE + i] + (*law).prior_precision[i];
    var rest = diagonal;
    for (var k = 0u; k < i; k++) {
      rest -= entry(law, i, k) * entry(law, i, k);
    }
    let pivot = sqrt(max(rest, PIVOT_FLOOR * diagonal));
    set_entry(law, i, i, pivot);
    (*law).log_scale += log(pivot);
  }
}

// mean + L⁻ᵀ white.
fn colour(law: ptr<function, Approximation>, white: Point) -> Point {
  var gap = white;
  var point: Point;
  for (var back = 1u; back <= size(); back++) {
    let i = SIZE - back;
    for (var k = i + 1u; k < size(); k++) {
      gap[i] -= entry(law, k, i) * gap[k];
    }
    gap[i] /= entry(law, i, i);
    point[i] = (*law).mean[i] + gap[i];
  }
  return point;
}

// Lᵀ (point − mean).
fn whiten(law: ptr<function, Approximation>, point: Point) -> Point {
  var white: Point;
  for (var i = 0u; i < size(); i++) {
    for (var k = i; k < size(); k++) {
      white[i] += entry(law, k, i) * (point[k] - (*law).mean[k]);
    }
  }
  return white;
}

fn squared_length(x: Point) -> f32 {
  var sum = 0.0;
  for (var i = 0u; i < size(); i++) {
    sum += x[i] * x[i];
  }
  return sum;
}

// One Newton step from the site's centre is exact for a quadratic.
fn approximate(species: u32, chain: u32, large: u32, slot: u32) -> Approximation {
  var law: Approximation;
  law.slot = slot;
  set_prior(&law, chain, large);
  law.mean = sites[species].centre;
  factorise(&law, species);
  var pull: Point;
  for (var i = 0u; i < size(); i++) {
    pull[i] = sites[species].gradient[i] - law.prior_precision[i] * (law.mean[i] - law.prior_mean[i]);
    for (var k = 0u; k < i; k++) {
      pull[i] -= entry(&law, i, k) * pull[k];
    }
    pull[i] /= entry(&law, i, i);
  }
  law.log_evidence = log_prior(&law, law.mean) + 0.5 * squared_length(pull) - law.log_scale;
  law.mean = colour(&law, pull);
  return law;
}

fn log_student(white: Point) -> f32 {
  return -0.5 * (TAIL_DEGREES + f32(SIZE)) * log(TAIL_DEGREES + squared_length(white));
}

// A Student vector is a normal one over the root of a gamma variate: draw that given the
// vector, then take a step that is reversible for the normal.
fn refresh(stream: ptr<function, Stream>, white: Point, log_mixer: f32, step: f32) -> Point {
  let spread = step * sqrt(0.5 * (TAIL_DEGREES + squared_length(white)) * safe_exp(-log_mixer));
  let kept = sqrt(max(1.0 - step * step, 0.0));
  var fresh: Point;
  for (var i = 0u; i < size(); i += 2u) {
    let u = uniforms(stream);
    fresh[i] = kept * white[i] + spread * normal(u.xy);
    if i + 1u < SIZE {
      fresh[i + 1u] = kept * white[i + 1u] + spread * normal(u.zw);
    }
  }
  return fresh;
}

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let item = invocation_index(invocation);
  if item >= this_move.items {
    return;
  }
  let chain = item % this_move.chains;
  let index = item / this_move.chains;
  let species = all_species[index];
  let state = states[item];
  let is_transport = this_move.is_transport == 1u;
  var stream =
    open_stream(this_move.seed, this_move.purpose, chain, this_move.number, species.feature, 0u);
  let u = uniforms(&stream);
  let log_mixer = log_gamma_variate(&stream, 0.5 * (TAIL_DEGREES + f32(SIZE)));

  var large = u32(state.large);
  var law = approximate(index, chain, large, 2u * item);
  let white = whiten(&law, state.point);
  var log_ratio =
    log_student(white) - (state.log_likelihood + log_prior(&law, state.point) - law.log_scale);

  let other_chain = chain + this_move.is_transport * this_move.chains;
  let other = approximate(index, other_chain, large ^ this_move.flips, 2u * item + 1u);
  let chance =
    LEAST_CHANCE + (1.0 - 2.0 * LEAST_CHANCE) * logistic(other.log_evidence - law.log_evidence);
  let can_flip = priors[chain * SIZE + 1u].narrow_sd > 0.0;
  if is_transport || (can_flip && u.x < chance) {
    law = other;
    large ^= this_move.flips;
    log_ratio += select(log((1.0 - chance) / chance), 0.0, is_transport);
  }

  let step = select(min(1.0, sites[index].step * (0.5 + u.z)), 0.0, is_transport);
  let fresh = refresh(&stream, white, log_mixer, step);
  let point = colour(&law, fresh);
  let proposed = log_likelihood(species, point, vec2u(this_move.first_node, this_move.end_node));
  log_ratio += proposed + log_prior(&law, point) - law.log_scale - log_student(fresh);
  if log_mixer == FAILED {
    states[item].accepted = FAILED;
  } else if is_transport {
    states[this_move.items + item] = State(point, proposed, f32(large), log_ratio);
  } else if log(u.y) < log_ratio {
    states[item] = State(point, proposed, f32(large), state.accepted + 1.0);
  }
}
