// One invocation per (run of species, group): the sums behind alpha diversity, taken relative to
// the run's largest rate. It also leaves the rates themselves for rate-distances.wgsl.

struct Shape {
  orders: vec4f,
  species: u32,
  groups: u32,
  stride: u32,
  span: u32, // species per run
}

// As `SUM` in src/posterior/kernels/rates.ts.
struct Sums {
  peak: f32,
  total: f32,
  weighted_log: f32,
  squares: f32,
  unseen: f32,
  lowest: f32,
  powers: vec4f,
}

@group(0) @binding(0) var<uniform> shape: Shape;
@group(0) @binding(1) var<storage, read> log_rates: array<f32>;
@group(0) @binding(2) var<storage, read> seen: array<u32>; // one bit per slot of `log_rates`
@group(0) @binding(3) var<storage, read_write> rates: array<f32>;
@group(0) @binding(4) var<storage, read_write> partial: array<Sums>;

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let index = invocation_index(invocation);
  let group = index % shape.groups;
  let first = index / shape.groups * shape.span;
  if first >= shape.species {
    return;
  }
  let stride = shape.stride;
  let orders = shape.orders;
  let start = first * stride + group;
  let end = min(first + shape.span, shape.species) * stride;

  var sums = Sums();
  sums.peak = FAILED;
  for (var slot = start; slot < end; slot += stride) {
    let log_rate = log_rates[slot];
    sums.peak = max(sums.peak, log_rate);
    sums.lowest = min(sums.lowest, log_rate);
  }
  let scale = exp(max(sums.peak, -40.0));
  for (var slot = start; slot < end; slot += stride) {
    let below = max(log_rates[slot] - sums.peak, -1e20);
    let relative = exp(max(below, -40.0));
    sums.total += relative;
    sums.weighted_log += relative * max(below, -40.0);
    sums.squares += relative * relative;
    sums.unseen += select(relative, 0.0, ((seen[slot >> 5u] >> (slot & 31u)) & 1u) == 1u);
    sums.powers += exp(max(orders * below, vec4f(-80.0)));
    rates[slot] = relative * scale;
  }
  partial[index] = sums;
}
