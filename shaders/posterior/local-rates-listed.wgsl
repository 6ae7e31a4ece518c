// One invocation per cell with reads, reported or dropped.

struct Listed {
  cell: u32, // row · groups + group
  count: u32,
}

@group(0) @binding(5) var<storage, read> listed: array<Listed>;

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let index = invocation_index(invocation);
  if index >= draw.size {
    return;
  }
  let entry = listed[index];
  let cell = open_cell(entry.cell);
  let count = f32(entry.count);
  var stream = cell.stream;
  if GAMMA {
    store_rate(cell, log_gamma_variate(&stream, count + safe_exp(cell.log_weight)));
  } else {
    store_rate(cell, envelope_rejection(&stream, cell.alpha, cell.log_weight, count));
  }
}
