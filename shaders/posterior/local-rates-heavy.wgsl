// Draws the zeros with a large weight. They are few, so an invocation searches many cells, and
// neighbours draw theirs in step. Its cells lie far apart, since heavy ones come in rows.

// As `STRIP` in src/posterior/kernels/gpu.ts.
const STRIP = 256u;

// `draw.size` counts slots here. Those that pad a row are never pending.
@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let slots = draw.size;
  let strips = (slots + STRIP - 1u) / STRIP;
  var slot = invocation_index(invocation);
  if slot >= strips {
    return;
  }
  loop {
    while slot < slots && log_rates[slot] < 0.5 * PENDING {
      slot += strips;
    }
    if slot >= slots {
      break;
    }
    let cell = open_cell(slot - slot / draw.stride * (draw.stride - draw.groups));
    var stream = cell.stream;
    store_rate(cell, envelope_rejection(&stream, cell.alpha, cell.log_weight, 0.0));
    slot += strips;
  }
}
