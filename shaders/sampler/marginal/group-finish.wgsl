// Takes the last level of a group's tree sum, and adds the factor e^(−Hκ_j) of every zero and small
// cell. One invocation per chain and group.

@group(0) @binding(0) var<uniform> batch: Batch;
@group(0) @binding(1) var<storage> totals: array<vec4f>;
@group(0) @binding(2) var<storage> slots: array<Slots>;
@group(0) @binding(3) var<storage> edges: array<vec2u>; // per group: its first row, its end
@group(0) @binding(4) var<storage> rows: array<vec4f>;
@group(0) @binding(5) var<storage, read_write> scores: array<Score>;

// A pass scores either the guide's probes or the slots.
override PROBES: bool = false;

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let index = invocation_index(invocation);
  let group = index / batch.chains;
  let chain = index % batch.chains;
  if (group >= batch.groups) {
    return;
  }
  let total = rate_total(chain);
  let sum = sum_run(edges[group], chain);
  let kappa = slots[index].kappa;
  let outside = clamp(total - sum.x, 0.0, 1.0e18);
  let ratios = vec4f(total, sum.yzw - (kappa.yzw - kappa.x) * outside);
  if (PROBES) {
    scores[index].probes = ratios;
  } else {
    scores[index].ratios = ratios;
  }
}
