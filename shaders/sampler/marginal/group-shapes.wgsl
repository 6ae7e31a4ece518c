// The cell law's parameters at each group's present point, for the species step. One invocation
// per chain and group.

@group(0) @binding(0) var<uniform> batch: Batch;
@group(0) @binding(1) var<storage> log_exposure: array<f32>;
@group(0) @binding(2) var<storage> points: array<vec4f>;
@group(0) @binding(3) var<storage, read_write> shapes: array<vec4f>;   // as `Shape`
@group(0) @binding(4) var<storage, read_write> partials: array<vec4f>; // the first rows of the totals

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let index = invocation_index(invocation);
  let group = index / batch.chains;
  if (group >= batch.groups) {
    return;
  }
  let point = points[index];
  let slots = slots_at(repeated(point.xyz), log_exposure[group]);
  shapes[index] = vec4f(slots.alpha.x, slots.log_scale.x, slots.log_tilt.x, slots.log_p.x);
  partials[index] = vec4f(0.0, 0.0, 0.0, log_theta(slots, point.zzzz).x);
}
