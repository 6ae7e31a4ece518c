// Shared by the three kernels that draw log((ζ + M) σ) for a block of species in every group.

// True when every α is 0, so that every draw is a gamma variate.
override GAMMA: bool;

// Marks a zero that local-rates-zero.wgsl leaves to local-rates-heavy.wgsl.
const PENDING = 3.0e38;

struct Draw {
  seed: u32,
  purpose: u32,
  index: u32,
  groups: u32,
  habitats: u32,
  stride: u32, // of a species' row in `log_rates`
  size: u32,   // cells to draw
}

struct Species {
  feature: u32, // in the whole table; it keys the random numbers
  log_copies: f32,
}

struct Group {
  alpha: f32,
  log_weight_per_rate: f32,
  plain_limit: f32, // the largest log H at which a zero is drawn by plain rejection
  habitat: u32,
}

@group(0) @binding(0) var<uniform> draw: Draw;
@group(0) @binding(1) var<storage, read> species: array<Species>;
@group(0) @binding(2) var<storage, read> groups: array<Group>;
@group(0) @binding(3) var<storage, read> habitat_rates: array<f32>; // log H, by row and habitat
@group(0) @binding(4) var<storage, read_write> log_rates: array<f32>; // never read back

struct Cell {
  stream: Stream,
  alpha: f32,
  log_weight: f32,
  log_copies: f32,
  plain: bool,
  slot: u32,
}

fn open_cell(index: u32) -> Cell {
  let row = index / draw.groups;
  let column = index - row * draw.groups;
  let one = species[row];
  let group = groups[column];
  let stream = open_stream(draw.seed, draw.purpose, 0u, draw.index, one.feature, column);
  let log_rate = habitat_rates[row * draw.habitats + group.habitat];
  let log_weight = max(log_rate + group.log_weight_per_rate, -1e9);
  let plain = log_rate <= group.plain_limit;
  return Cell(stream, group.alpha, log_weight, one.log_copies, plain, row * draw.stride + column);
}

// The floor keeps later products with the value finite.
fn store_rate(cell: Cell, log_rate: f32) {
  log_rates[cell.slot] = select(max(log_rate + cell.log_copies, -1e20), FAILED, log_rate == FAILED);
}
