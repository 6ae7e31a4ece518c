// Takes each habitat's chosen slot, shifts all rates and stretches the tail. One invocation per chain
// and row; populations go first, since they read their species' old rate.

@group(0) @binding(0) var<uniform> batch: Batch;
@group(0) @binding(1) var<uniform> piece: Piece;
@group(0) @binding(2) var<storage> rows: array<Row>;
@group(0) @binding(3) var<storage> choices: array<f32>;
@group(0) @binding(4) var<storage> carried: array<vec4f>;
@group(0) @binding(5) var<storage, read_write> log_rates: array<f32>;
@group(0) @binding(6) var<uniform> chains: Chains;

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let index = piece.first * batch.chains + invocation_index(invocation);
  let row = index / batch.chains;
  let chain = index % batch.chains;
  if (row >= piece.first + piece.size) {
    return;
  }
  let slot = u32(choices[rows[row].habitat * batch.chains + chain]);
  let taken = select(log_rates[index], carried[index][slot], slot > 0u && row < batch.populations);
  let depth = tail_start(chains.of_batch[chain]) - log_rates[rows[row].species * batch.chains + chain];
  let shift = choices[batch.habitats * batch.chains + chain];
  let sinking = choices[(batch.habitats + 1u) * batch.chains + chain];
  log_rates[index] = taken + shift - sinking * max(depth, 0.0);
}
