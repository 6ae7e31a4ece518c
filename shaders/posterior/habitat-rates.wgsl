// One invocation per (species, habitat): log H, which is given where the habitat has reads and is
// Gamma(a, rate a/G + κ) elsewhere.

struct Draw {
  seed: u32,
  purpose: u32,
  index: u32,
  groups: u32, // a habitat's random numbers follow those of the groups
  habitats: u32,
  size: u32,
  shape: f32,
}

struct Species {
  feature: u32,
  log_global: f32,
  first: u32, // its given rates are those from `first` up to `end`
  end: u32,
}

@group(0) @binding(0) var<uniform> draw: Draw;
@group(0) @binding(1) var<storage, read> species: array<Species>;
@group(0) @binding(2) var<storage, read> kappas: array<f32>;
@group(0) @binding(3) var<storage, read> given_habitats: array<u32>;
@group(0) @binding(4) var<storage, read> given_rates: array<f32>;
@group(0) @binding(5) var<storage, read_write> habitat_rates: array<f32>;

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let index = invocation_index(invocation);
  if index >= draw.size {
    return;
  }
  let one = species[index / draw.habitats];
  let habitat = index % draw.habitats;
  var stream = open_stream(draw.seed, draw.purpose, 0u, draw.index, one.feature, draw.groups + habitat);
  let tilt = safe_exp(one.log_global) * kappas[habitat];
  var log_rate = one.log_global + log_gamma_variate(&stream, draw.shape) - log(draw.shape + tilt);
  for (var at = one.first; at < one.end; at++) {
    log_rate = select(log_rate, given_rates[at], given_habitats[at] == habitat);
  }
  habitat_rates[index] = log_rate;
}
