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
  populations: u32,
}

struct Chain {
  shapes: vec4f,
  present_shape: f32,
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
const CLUSTER_POWER = 0.3;

struct Habitat {
  kappa: vec4f,
  pulls: array<vec4f, PULL_KNOTS>,
  present_pulls: array<f32, PULL_KNOTS>,
}

// A population; a species' row has only its moments, and the ends of its list in the last two.
struct Row {
  moments: vec2f,
  clusters: f32,
  log_count: f32,
  habitat: u32,
  species: u32, // its species' row, or its own without habitats
  first: u32,
  end: u32,
}

override HAS_HABITATS: bool = true;
override FILTERS_CELLS: bool = true;

const PURPOSE_RATES = 0x108u;

// The knot below a population's typical count, and the share of the way to the next.
fn pull_place(row: Row) -> vec2f {
  let place = row.log_count / PULL_STEP;
  let knot = min(floor(place), f32(PULL_KNOTS - 2u));
  return vec2f(knot, place - knot);
}

// Where the hyperparameters put a population's log rate: near the log of the mean of
// Gamma(a + clusters, rate a / G + e^pull).
fn pulled_centre(row: Row, shape: f32, log_global: f32, pull: f32) -> f32 {
  if (!HAS_HABITATS) {
    return -log(1.0 + safe_exp(pull));
  }
  return log((shape + row.clusters) / (shape * safe_exp(min(-log_global, 60.0)) + safe_exp(pull)));
}
