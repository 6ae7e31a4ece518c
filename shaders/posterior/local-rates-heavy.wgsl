// Draws the zeros with a large weight. They are few, so an invocation searches many cells, and
// neighbours draw theirs in step. Its cells lie far apart, since heavy ones come in rows.

// As `STRIP` in src/posterior/kernels/gpu.ts.
const STRIP = 64u;

fn is_pending(index: u32) -> bool {
  let row = index / draw.groups;
  return log_rates[index + row * (draw.stride - draw.groups)] > 0.5 * PENDING;
}

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let strips = (draw.size + STRIP - 1u) / STRIP;
  var index = invocation_index(invocation);
  if index >= strips {
    return;
  }
  loop {
    while index < draw.size && !is_pending(index) {
      index += strips;
    }
    if index >= draw.size {
      break;
    }
    let cell = open_cell(index);
    var stream = cell.stream;
    store_rate(cell, envelope_rejection(&stream, cell.alpha, cell.log_weight, 0.0));
    index += strips;
  }
}
