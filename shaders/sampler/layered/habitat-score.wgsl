// Scores a population at every slot: its cells, its zeros and its rate's prior. One invocation per
// chain and population.
//
// The rate is carried from slot to slot, and has copies at even steps of the quantiles of a t₂
// around its usual place. Any copy would give the same set, so their summed weight is an exact
// target (Neal 2011), and it is close to the likelihood with the rate integrated out. One copy is
// drawn by its weight for each slot.

struct Aimed {
  size: u32,
  copies: u32,
  places: u32, // the populations of all pieces
}

@group(0) @binding(1) var<uniform> batch: Batch;
@group(0) @binding(2) var<uniform> chains: Chains;
@group(0) @binding(3) var<uniform> piece: Aimed;
@group(0) @binding(4) var<storage> habitats: array<vec4f>;
@group(0) @binding(5) var<storage> rows: array<Row>;
@group(0) @binding(6) var<storage> tables: array<f32>;
@group(0) @binding(7) var<storage> slots: array<Slots>;
@group(0) @binding(8) var<storage> spans: array<Span>;
@group(0) @binding(9) var<storage> cells: array<u32>;
@group(0) @binding(10) var<storage> log_rates: array<f32>;
// By a population's place, which its span holds for `singles`: its scores; and after all those, the copies that were drawn.
@group(0) @binding(11) var<storage, read_write> results: array<vec4f>;

alias Points = vec4f;
const POINTS = 4;

override LARGE_COUNTS: bool = true;

const LARGEST_SIDE = 1.0 - 2.0e-5;
// A smaller share of a habitat's κ is what rounding leaves of nothing.
const LEAST_SHARE = 1.0e-6;

// The tables of consecutive slots lie `step` apart.
fn look_up_slots(table: u32, step: u32, offsets: vec4f) -> vec4f {
  return vec4f(
    look_up(table, locate(offsets.x)),
    look_up(table + step, locate(offsets.y)),
    look_up(table + 2u * step, locate(offsets.z)),
    look_up(table + 3u * step, locate(offsets.w)),
  );
}

// Σ (log Z_j + Hκ_j) over the habitat's groups that have no reads of the population.
fn score_zeros(span: Span, habitat: u32, chain: u32, offsets: vec4f) -> vec4f {
  var sums = look_up_slots(habitat_table(habitat, chain), NODES * batch.habitats * batch.chains, offsets);
  for (var at = span.first; at < span.end; at += select(1u, 2u, at >= span.first_large)) {
    sums -= look_up_slots(group_table(0u, other_of(cells[at]), chain), group_table(1u, 0u, 0u), offsets);
  }
  return sums;
}

fn small_polynomial(count: u32, alpha: f32, w: f32) -> f32 {
  return cluster_polynomial(stirling_row(count, alpha), w);
}

// `kappa` is the habitat's. A large cell includes its own factor e^(−Hκ_j).
fn score_cells(span: Span, chain: u32, kappa: vec4f, values: vec4f) -> vec4f {
  let rates = rates_of(values);
  var sums = vec4f(0.0);
  var at = span.first;
  if (at < span.first_large) {
    loop {
      let count = small_count_of(cells[at]);
      let slot = slots[other_of(cells[at]) * batch.chains + chain];
      let alpha = slot.alpha;
      let log_w = values + slot.log_scale;
      let w = safe_exps(log_w);
      let polynomials = vec4f(
        small_polynomial(count, alpha.x, w.x),
        small_polynomial(count, alpha.y, w.y),
        small_polynomial(count, alpha.z, w.z),
        small_polynomial(count, alpha.w, w.w),
      );
      sums += log_w + f32(count) * slot.log_p + log(polynomials) + log_beyond_largest(count, log_w);
      at += 1u;
      continuing {
        break if at >= span.first_large;
      }
    }
  }
  var outside = kappa;
  if (LARGE_COUNTS && at < span.end) {
    loop {
      let slot = slots[cells[at] * batch.chains + chain];
      let shapes = large_shapes(slot.alpha, slot.log_scale, slot.log_tilt, slot.log_p);
      sums += large_cell_log_pmf(f32(cells[at + 1u]), values, rates, shapes);
      outside -= slot.kappa;
      at += 2u;
      continuing {
        break if at >= span.end;
      }
    }
  }
  return sums - select(vec4f(0.0), outside, outside > LEAST_SHARE * kappa) * rates;
}

// Without the constant of a gamma's density.
fn log_prior(shapes: vec4f, values: vec4f, global: f32) -> vec4f {
  if (!HAS_HABITATS) {
    return shapes * values - rates_of(values);
  }
  return shapes * (values - global - rates_of(values - global));
}

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let index = invocation_index(invocation);
  let chain = index % batch.chains;
  if (index / batch.chains >= piece.size) {
    return;
  }
  let span = spans[index / batch.chains];
  let row = rows[span.owner];
  let pool = chains.of_batch[chain];
  let global = log_rates[row.species * batch.chains + chain];
  let habitat = habitat_record(row.habitat, chain);
  let kappa = habitats[habitat];
  let place = pull_place(row);
  let knot = habitat + u32(place.x);
  let held = evidence_of(row, place.y, habitats[knot + PRESENT_PULLS].xxxx, habitats[knot + PRESENT_PULLS + 1u].xxxx);
  let evidence = evidence_of(row, place.y, habitats[knot + PULLS], habitats[knot + PULLS + 1u]);
  let centres = pulled_centres(evidence, pool.shapes, global);
  let units = pulled_units(evidence, pool.shapes);

  let away = log_rates[span.owner * batch.chains + chain] - pulled_centres(held, vec4f(pool.shape), global).x;
  var t = (away / pulled_units(held, vec4f(pool.shape)).x - row.moments.x) / row.moments.y;
  let side = t * inverseSqrt(2.0 + t * t);
  let id = chains.ids[chain / 4u][chain % 4u];
  var stream = open_stream(batch.seed, PURPOSE_COPIES, id, batch.iteration, span.owner, batch.turn);
  var u: vec4f;
  var top = vec4f(LOG_PMF_FLOOR);
  var total = vec4f(0.0);
  var drawn: vec4f;
  var copy = 0u;
  loop {
    if (copy % 4u == 0u) {
      u = uniforms(&stream);
    }
    let wanted = centres + units * (row.moments.x + row.moments.y * t);
    let values = min(wanted, vec4f(LOG_BOUND));
    var scores = score_cells(span, chain, kappa, values) + log_prior(pool.shapes, values, global);
    if (FILTERS_CELLS) {
      scores += score_zeros(span, row.habitat, chain, values - pool.origin);
    }
    scores = select(vec4f(LOG_PMF_FLOOR), scores + 1.5 * log(2.0 + t * t), wanted < vec4f(LOG_BOUND));
    scores = max(scores, vec4f(LOG_PMF_FLOOR));

    let lesser = safe_exps(-abs(scores - top));
    let weights = select(lesser, vec4f(1.0), scores > top);
    total = select(total, total * lesser, scores > top) + weights;
    top = max(top, scores);
    drawn = select(drawn, values, u.x * total < weights);

    copy += 1u;
    u = u.yzwx;
    let next = clamp(2.0 * fract(0.5 * (side + 1.0) + f32(copy) / f32(piece.copies)) - 1.0, -LARGEST_SIDE, LARGEST_SIDE);
    t = next * sqrt(2.0 / (1.0 - next * next));
    continuing {
      break if copy >= piece.copies;
    }
  }
  let rest = log(total * units);
  let at = span.singles * batch.chains + chain;
  results[at] = (top - top.x) + (rest - rest.x);
  results[piece.places * batch.chains + at] = drawn;
}
