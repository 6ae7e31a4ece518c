// Adds the factor e^(−Hκ_j) of every zero and small cell to a group's summed scores. One
// invocation per chain and group.

@group(0) @binding(0) var<uniform> batch: Batch;
@group(0) @binding(1) var<storage> totals: array<vec4f>; // per chain: Σ H
@group(0) @binding(2) var<storage> slots: array<Slots>;
@group(0) @binding(3) var<storage> sums: array<vec4f>;
@group(0) @binding(4) var<storage, read_write> scores: array<Score>;

// A pass scores either the guide's probes or the slots.
override PROBES: bool = false;

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let index = invocation_index(invocation);
  if (index >= batch.groups * batch.chains) {
    return;
  }
  let total = totals[index % batch.chains].x;
  let sum = sums[index];
  let kappa = slots[index].kappa;
  let outside = clamp(total - sum.x, 0.0, 1.0e18);
  let ratios = vec4f(total, sum.yzw - (kappa.yzw - kappa.x) * outside);
  if (PROBES) {
    scores[index].probes = ratios;
  } else {
    scores[index].ratios = ratios;
  }
}
