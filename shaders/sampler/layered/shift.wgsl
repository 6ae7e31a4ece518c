// Shifts the log rates, and stretches the tail. One invocation per chain and row.

@group(0) @binding(0) var<uniform> batch: Batch;
@group(0) @binding(1) var<uniform> piece: Piece;
@group(0) @binding(2) var<storage> rows: array<Row>;
@group(0) @binding(3) var<storage> shifts: array<f32>; // and after them the sinking, and where the tail starts
@group(0) @binding(4) var<storage, read_write> log_rates: array<f32>; // never read back

override SINKS: bool = true;

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let index = piece.first * batch.chains + invocation_index(invocation);
  let row = index / batch.chains;
  let chain = index % batch.chains;
  if (row >= piece.first + piece.size) {
    return;
  }
  var shift = shifts[rows[row].habitat * batch.chains + chain];
  if (SINKS) {
    let sinking = (batch.habitats + 1u) * batch.chains + chain;
    let depth = shifts[sinking + batch.chains] - log_rates[rows[row].species * batch.chains + chain];
    shift -= shifts[sinking] * max(depth, 0.0);
  }
  log_rates[index] = log_rates[index] + shift;
}
