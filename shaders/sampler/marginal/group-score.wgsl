// Scores the slots of a group on a span of its cells, whose small counts above 1 are all the same.
// One invocation per chain and span. The result is Σ H over large cells, then three
// log-likelihood ratios to slot 0. Small cells leave their factor e^(−Hκ_j) to group-finish.wgsl.

@group(0) @binding(1) var<uniform> batch: Batch;
@group(0) @binding(2) var<uniform> piece: Piece;
@group(0) @binding(3) var<storage> log_rates: array<f32>;
@group(0) @binding(4) var<storage> slots: array<Slots>;
@group(0) @binding(5) var<storage> spans: array<Span>;
@group(0) @binding(6) var<storage> cells: array<u32>;
@group(0) @binding(7) var<storage, read_write> partials: array<vec4f>;

alias Points = vec4f;
const POINTS = 4;

// Off for a table with small counts only.
override LARGE_COUNTS: bool = true;

fn score_small_cells(span: Span, chain: u32, slot: Slots) -> vec4f {
  let alpha = slot.alpha;
  let log_scale = slot.log_scale;
  let count = small_count_of(cells[span.first]);
  let rows = array(
    stirling_row(count, alpha.x),
    stirling_row(count, alpha.y),
    stirling_row(count, alpha.z),
    stirling_row(count, alpha.w),
  );
  let scale = exp(max(log_scale, vec4f(-80.0)));

  // A single read's polynomial is 1.
  var products = NO_FACTORS;
  var beyond = vec4f(0.0);
  var at = span.first;
  if (at < span.first_large) {
    loop {
      let log_rate = log_rates[other_of(cells[at]) * batch.chains + chain];
      let w = bounded_exp(log_rate) * scale;
      products = multiplied(products, vec4f(
        cluster_polynomial(rows[0], w.x),
        cluster_polynomial(rows[1], w.y),
        cluster_polynomial(rows[2], w.z),
        cluster_polynomial(rows[3], w.w),
      ));
      beyond += log_beyond_largest(count, log_rate + log_scale);
      at += 1u;
      continuing {
        break if at >= span.first_large;
      }
    }
  }
  let others = span.first_large - span.first;
  let leading = f32(span.singles + others) * (log_scale.yzw - log_scale.x)
    + f32(span.singles + others * count) * (slot.log_p.yzw - slot.log_p.x);
  return vec4f(0.0, leading + log_ratios(products).yzw + (beyond.yzw - beyond.x));
}

fn score_large_cells(span: Span, chain: u32, slot: Slots) -> vec4f {
  let shapes = large_shapes(slot.alpha, slot.log_scale, slot.log_tilt, slot.log_p);
  var sums = vec4f(0.0);
  var at = span.first_large;
  if (at < span.end) {
    loop {
      let log_rate = log_rates[cells[at] * batch.chains + chain];
      let rate = bounded_exp(log_rate);
      let scores = large_cell_log_pmf(f32(cells[at + 1u]), vec4f(log_rate), vec4f(rate), shapes);
      sums += vec4f(rate, scores.yzw - scores.x);
      at += 2u;
      continuing {
        break if at >= span.end;
      }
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
  var span = spans[item];
  let slot = slots[span.owner * batch.chains + chain];
  if (is_left_out(slot.kappa)) {
    span = Span(span.owner, 0u, span.first, span.first, span.first);
  }
  var sums = score_small_cells(span, chain, slot);
  if (LARGE_COUNTS) {
    sums += score_large_cells(span, chain, slot);
  }
  partials[piece.output * batch.chains + index] = sums;
}
