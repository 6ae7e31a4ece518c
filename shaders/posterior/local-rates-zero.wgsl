// One invocation per cell: draws it as a zero with a small weight, which nearly all cells of a
// large table are. local-rates-listed.wgsl and local-rates-heavy.wgsl then draw the others.

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let index = invocation_index(invocation);
  if index >= draw.size {
    return;
  }
  let cell = open_cell(index);
  var stream = cell.stream;
  if GAMMA {
    store_rate(cell, log_gamma_variate(&stream, safe_exp(cell.log_weight)));
  } else {
    // A heavy cell gets a weight that is accepted at once, so that it delays no neighbour.
    let log_rate = plain_rejection(&stream, cell.alpha, select(-100.0, cell.log_weight, cell.plain));
    store_rate(cell, select(PENDING, log_rate, cell.plain));
  }
}
