// One invocation per cell: draws it as a zero with a small weight, which nearly all cells of a
// large table are. local-rates-listed.wgsl and local-rates-heavy.wgsl then draw the others.

@group(0) @binding(5) var<storage, read> seen: array<u32>; // one bit per slot of `log_rates`

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let index = invocation_index(invocation);
  if index >= draw.size {
    return;
  }
  let cell = open_cell(index);
  var stream = cell.stream;
  let wanted = cell.plain && ((seen[cell.slot >> 5u] >> (cell.slot & 31u)) & 1u) == 0u;
  if GAMMA {
    store_rate(cell, log_gamma_variate(&stream, safe_exp(cell.log_weight)));
  } else {
    // The others get a weight that is accepted at once, so that they delay no neighbour.
    let log_rate = plain_rejection(&stream, cell.alpha, select(-100.0, cell.log_weight, wanted));
    store_rate(cell, select(PENDING, log_rate, wanted));
  }
}
