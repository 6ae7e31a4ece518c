// Takes the copies that habitat-score.wgsl drew at each habitat's chosen slot. One invocation per
// chain and population that was scored.

@group(0) @binding(0) var<uniform> batch: Batch;
@group(0) @binding(1) var<uniform> piece: Piece;
@group(0) @binding(2) var<storage> listed: array<vec2u>; // a population, and its habitat's place among those scored
@group(0) @binding(3) var<storage> choices: array<u32>;
@group(0) @binding(4) var<storage> results: array<f32>;
@group(0) @binding(5) var<storage, read_write> log_rates: array<f32>;

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let index = invocation_index(invocation);
  let chain = index % batch.chains;
  if (index / batch.chains >= piece.size) {
    return;
  }
  let population = listed[index / batch.chains];
  let slot = choices[population.y * batch.chains + chain];
  if (slot > 0u) {
    log_rates[population.x * batch.chains + chain] = results[4u * (piece.size * batch.chains + index) + slot];
  }
}
