// Takes each habitat's chosen slot, and shifts all rates. One invocation per chain and row.

@group(0) @binding(0) var<uniform> batch: Batch;
@group(0) @binding(1) var<uniform> piece: Piece;
@group(0) @binding(2) var<storage> rows: array<Row>;
@group(0) @binding(3) var<storage> choices: array<f32>;
@group(0) @binding(4) var<storage> carried: array<vec4f>;
@group(0) @binding(5) var<storage, read_write> log_rates: array<f32>;

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let index = invocation_index(invocation);
  let row = index / batch.chains;
  let chain = index % batch.chains;
  if (row >= piece.size) {
    return;
  }
  let slot = u32(choices[rows[row].habitat * batch.chains + chain]);
  let taken = select(log_rates[index], carried[index][slot], slot > 0u && row < batch.populations);
  log_rates[index] = taken + choices[batch.habitats * batch.chains + chain];
}
