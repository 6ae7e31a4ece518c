// Shared by the kernels for detection and habitats; src/sampler/layered/kernels/engine.ts describes
// the records. Arrays over items and chains are indexed item × chains + chain.

struct Batch {
  seed: u32,
  iteration: u32,
  chains: u32,
  groups: u32,
  walks: u32,
  joint: u32,
  habitats: u32,
  turn: u32,
}

struct Chain {
  shapes: vec4f,
  shape: f32,
  origin: f32,
  alpha0: f32,
  log_tilt: f32,
}

const MOST_CHAINS = 256u;

struct Chains {
  ids: array<vec4u, MOST_CHAINS / 4u>,
  of_batch: array<Chain, MOST_CHAINS>,
}

const PULL_KNOTS = 8u;
const PULL_STEP = 2.0;

// Places of the vec4s in a habitat's record, which begins with its κ.
const PULLS = 1u;
const PRESENT_PULLS = PULLS + PULL_KNOTS;

fn habitat_record(habitat: u32, chain: u32) -> u32 {
  return (PRESENT_PULLS + PULL_KNOTS) * (habitat * batch.chains + chain);
}

// A population; a species' row has only its moments, its cells and its list of populations.
struct Row {
  moments: vec2f,
  cells: f32,
  log_count: f32,
  habitat: u32, // for a species, the one after the last
  species: u32, // its species' row, or its own without habitats
  first: u32,
  populations: u32, // of its species
}

override HAS_HABITATS: bool = true;
override FILTERS_CELLS: bool = true;

const PURPOSE_RATES = 0x108u;
const PURPOSE_COPIES = 0x10au;

fn rates_of(log_rates: vec4f) -> vec4f {
  return exp(clamp(log_rates, vec4f(-80.0), vec4f(LOG_BOUND)));
}

const TAIL_EDGE = -10.0;

fn tail_start(chain: Chain) -> f32 {
  return TAIL_EDGE - log(expm1(chain.log_tilt));
}

// The knot below a population's typical count, and the share of the way to the next.
fn pull_place(row: Row) -> vec2f {
  let place = row.log_count / PULL_STEP;
  let knot = min(floor(place), f32(PULL_KNOTS - 2u));
  return vec2f(knot, place - knot);
}

// What a population's counts say of its rate, at each slot, as if their likelihood were
// H^weight e^(−H rate). Between two knots, log ψ falls short of a Poisson's slope by half the
// excess of a count's squared coefficient of variation.
struct Evidence {
  weight: vec4f,
  rate: vec4f,
}

fn evidence_of(row: Row, share: f32, below: vec4f, above: vec4f) -> Evidence {
  let excess = 2.0 * max(1.0 + (above - below) / PULL_STEP, vec4f(0.0));
  let count = exp(row.log_count);
  let each = 1.0 + (count - 1.0) / (1.0 + excess * count);
  let pulls = exp(clamp(mix(below, above, share), vec4f(-80.0), vec4f(60.0)));
  return Evidence(row.cells * each, each * pulls);
}

// Where the hyperparameters put a population's log rate: the log of its mean under that evidence.
fn pulled_centres(evidence: Evidence, shapes: vec4f, log_global: f32) -> vec4f {
  if (!HAS_HABITATS) {
    return log(evidence.weight / (1.0 + evidence.rate));
  }
  let global = exp(clamp(log_global, -80.0, 25.0));
  return log_global + log((shapes + evidence.weight) / (shapes + global * evidence.rate));
}

// The sd of a log rate under that evidence, which standardises its distance from the centre.
fn pulled_units(evidence: Evidence, shapes: vec4f) -> vec4f {
  if (!HAS_HABITATS) {
    return vec4f(1.0);
  }
  return inverseSqrt(shapes + evidence.weight);
}

// The tables that a dispatch makes: those of so many listed items, at so many slots.
struct Tabulated {
  slots: u32,
  items: u32,
}
