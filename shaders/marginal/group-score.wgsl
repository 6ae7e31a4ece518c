// Scores the slots of a group on a span of its cells: all large, or all of one small count.
// One invocation per chain and span. The result is Σ H over large cells, then three
// log-likelihood ratios to slot 0. Small cells leave their factor e^(−Hκ_j) to group-finish.wgsl.

@group(0) @binding(1) var<uniform> batch: Batch;
@group(0) @binding(2) var<uniform> piece: Piece;
@group(0) @binding(3) var<storage> log_rates: array<f32>;
@group(0) @binding(4) var<storage> slots: array<Slots>;
@group(0) @binding(5) var<storage> spans: array<Span>;
@group(0) @binding(6) var<storage> cells: array<Cell>;
@group(0) @binding(7) var<storage> outputs: array<u32>; // per span: the row of its partial sum
@group(0) @binding(8) var<storage, read_write> partials: array<vec4f>;

override LARGE_COUNTS: bool = true;

fn score_small_cells(span: Span, chain: u32, at_slots: u32) -> vec4f {
  let alpha = slots[at_slots].alpha;
  let log_scale = slots[at_slots].log_scale;
  let log_p = slots[at_slots].log_p;
  let count = cells[span.first].count;
  let rows = array(
    stirling_row(count, alpha.x),
    stirling_row(count, alpha.y),
    stirling_row(count, alpha.z),
    stirling_row(count, alpha.w),
  );
  let scale = exp(max(log_scale, vec4f(-80.0)));
  let each = log_scale.yzw - log_scale.x + f32(count) * (log_p.yzw - log_p.x);
  var ratios = vec3f(0.0);

  // A single read's polynomial is 1.
  var at = span.first;
  if (count > 1u) {
    loop {
      let log_rate = log_rates[cells[at].other * batch.chains + chain];
      let w = bounded_exp(log_rate) * scale;
      let log_w = log_rate + log_scale;
      ratios += vec3f(
        log_cluster_polynomial(rows[1], count, w.y, log_w.y),
        log_cluster_polynomial(rows[2], count, w.z, log_w.z),
        log_cluster_polynomial(rows[3], count, w.w, log_w.w),
      ) - log_cluster_polynomial(rows[0], count, w.x, log_w.x);
      at += 1u;
      continuing {
        break if at >= span.end;
      }
    }
  }
  return vec4f(0.0, ratios + f32(span.end - span.first) * each);
}

fn score_large_cells(span: Span, chain: u32, at_slots: u32) -> vec4f {
  let slot = slots[at_slots];
  let shapes = large_shapes(slot.alpha, slot.log_scale, slot.log_tilt, slot.log_p);
  var sums = vec4f(0.0);
  var at = span.first;
  loop {
    let cell = cells[at];
    let log_rate = log_rates[cell.other * batch.chains + chain];
    let rate = bounded_exp(log_rate);
    let scores = large_cell_log_pmf(f32(cell.count), vec4f(log_rate), vec4f(rate), shapes);
    sums += vec4f(rate, scores.yzw - scores.x);
    at += 1u;
    continuing {
      break if at >= span.end;
    }
  }
  return sums;
}

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let index = invocation_index(invocation);
  let item = index / batch.chains;
  let chain = index % batch.chains;
  if (item >= piece.size) {
    return;
  }
  let span = spans[item];
  let at_slots = span.owner * batch.chains + chain;
  let at = outputs[item] * batch.chains + chain;
  if (LARGE_COUNTS) {
    partials[at] = score_large_cells(span, chain, at_slots);
  } else {
    partials[at] = score_small_cells(span, chain, at_slots);
  }
}
