// Σ log(P / Z) over a span of one group's cells, at each slot less that at slot 0. The span's small
// counts are all the same. One invocation per chain and span.

@group(0) @binding(1) var<uniform> batch: Batch;
@group(0) @binding(2) var<uniform> piece: Piece;
@group(0) @binding(3) var<uniform> chains: Chains;
@group(0) @binding(4) var<storage> log_rates: array<f32>;
@group(0) @binding(5) var<storage> carried: array<vec4f>;
@group(0) @binding(6) var<storage> tables: array<f32>;
@group(0) @binding(7) var<storage> slots: array<Slots>;
@group(0) @binding(8) var<storage> spans: array<Span>;
@group(0) @binding(9) var<storage> cells: array<u32>;
@group(0) @binding(10) var<storage, read_write> partials: array<vec4f>;

alias Points = vec4f;
const POINTS = 4;

override CARRY: bool = true;

fn values_of(population: u32, chain: u32) -> vec4f {
  if (CARRY) {
    return carried[population * batch.chains + chain];
  }
  return vec4f(log_rates[population * batch.chains + chain]);
}

// log Z + Hκ, less its value at slot 0.
fn zero_rises(group: u32, chain: u32, offsets: vec4f) -> vec4f {
  if (!FILTERS_CELLS) {
    return vec4f(0.0);
  }
  let zeros = vec4f(
    look_up(group_table(0u, group, chain), locate(offsets.x)),
    look_up(group_table(1u, group, chain), locate(offsets.y)),
    look_up(group_table(2u, group, chain), locate(offsets.z)),
    look_up(group_table(3u, group, chain), locate(offsets.w)),
  );
  return zeros - zeros.x;
}

fn score_small_cells(span: Span, chain: u32, slot: Slots, origin: f32) -> vec4f {
  let count = small_count_of(cells[span.first]);
  let rows = array(
    stirling_row(count, slot.alpha.x),
    stirling_row(count, slot.alpha.y),
    stirling_row(count, slot.alpha.z),
    stirling_row(count, slot.alpha.w),
  );
  let scale = exp(max(slot.log_scale, vec4f(-80.0)));
  var products = NO_FACTORS;
  var sums = vec4f(0.0);
  var at = span.first;
  if (at < span.first_large) {
    loop {
      let values = values_of(other_of(cells[at]), chain);
      let w = rates_of(values) * scale;
      products = multiplied(products, vec4f(
        cluster_polynomial(rows[0], w.x),
        cluster_polynomial(rows[1], w.y),
        cluster_polynomial(rows[2], w.z),
        cluster_polynomial(rows[3], w.w),
      ));
      let beyond = log_beyond_largest(count, values + slot.log_scale);
      sums += (values - values.x) + (beyond - beyond.x) - zero_rises(span.owner, chain, values - origin);
      at += 1u;
      continuing {
        break if at >= span.first_large;
      }
    }
  }
  let each = (slot.log_scale - slot.log_scale.x) + f32(count) * (slot.log_p - slot.log_p.x);
  return sums + f32(span.first_large - span.first) * each + log_ratios(products);
}

fn score_large_cells(span: Span, chain: u32, slot: Slots, origin: f32) -> vec4f {
  let shapes = large_shapes(slot.alpha, slot.log_scale, slot.log_tilt, slot.log_p);
  var sums = vec4f(0.0);
  var at = span.first_large;
  if (at < span.end) {
    loop {
      let values = values_of(cells[at], chain);
      let rates = rates_of(values);
      let scores = large_cell_log_pmf(f32(cells[at + 1u]), min(values, vec4f(LOG_BOUND)), rates, shapes);
      let clusters = rates * slot.kappa;
      sums += (scores - scores.x) + (clusters - clusters.x) - zero_rises(span.owner, chain, values - origin);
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
  let chain = index % batch.chains;
  if (index / batch.chains >= piece.size) {
    return;
  }
  let span = spans[index / batch.chains];
  let slot = slots[span.owner * batch.chains + chain];
  let origin = chains.of_batch[chain].origin;
  partials[piece.output * batch.chains + index] =
    score_small_cells(span, chain, slot, origin) + score_large_cells(span, chain, slot, origin);
}
