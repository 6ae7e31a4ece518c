// Updates a population's log rate, and scores its species' proposal for species-update.wgsl. A species'
// only population decides for both. One invocation per chain and population. Bindings 7 to 9 are
// those of species-score.wgsl.

@group(0) @binding(1) var<uniform> batch: Batch;
@group(0) @binding(2) var<uniform> piece: Piece;
@group(0) @binding(3) var<uniform> chains: Chains;
@group(0) @binding(4) var<storage> habitats: array<vec4f>;
@group(0) @binding(5) var<storage> rows: array<Row>;
@group(0) @binding(6) var<storage> tables: array<f32>;
@group(0) @binding(10) var<storage, read_write> log_rates: array<f32>; // never read back
// The log rate if the species' proposal is taken, the rise that this brings, and the centred log rate.
@group(0) @binding(11) var<storage, read_write> scratch: array<vec4f>;

// `Products` takes no more factors.
const SMALL_RUN = 64u;

fn score_cells(span: Span, chain: u32, values: Points) -> vec2f {
  var run = span;
  run.first_large = min(span.first + SMALL_RUN, span.first_large);
  var sums = vec2f(0.0);
  loop {
    sums.y += score_small_cells(run, chain, values);
    run = Span(span.owner, 0u, run.first_large, min(run.first_large + SMALL_RUN, span.first_large), 0u);
    continuing {
      break if run.first >= span.first_large;
    }
  }
  if (LARGE_COUNTS) {
    sums += score_large_cells(span, chain, values).sums;
  }
  return sums;
}

fn table_rise(table: u32, before: Place, after: Place) -> f32 {
  return look_up(table, after) - look_up(table, before);
}

// The rise of Σ (log Z_j + Hκ_j) over the habitat's groups that have no reads of the population.
fn score_zeros(span: Span, habitat: u32, chain: u32, offsets: Points) -> f32 {
  let before = locate(offsets.x);
  let after = locate(offsets.y);
  var rise = table_rise(habitat_table(habitat, chain), before, after);
  var at = span.first;
  loop {
    rise -= table_rise(group_table(0u, other_of(cells[at]), chain), before, after);
    at += select(1u, 2u, at >= span.first_large);
    continuing {
      break if at >= span.end;
    }
  }
  return rise;
}

// The log-density of log ε = log H − log G, less its constant.
fn factor_prior(shape: f32, log_factor: f32) -> f32 {
  return shape * (log_factor - bounded_exp(log_factor));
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
  let row = rows[span.owner];
  let at = span.owner * batch.chains + chain;
  let shape = chains.of_batch[chain].shape;
  let origin = chains.of_batch[chain].origin;
  let habitat = habitat_record(row.habitat, chain);
  let knot = pull_place(row);
  let below = habitat + PRESENT_PULLS + u32(knot.x);
  let evidence = evidence_of(row, knot.y, habitats[below].xxxx, habitats[below + 1u].xxxx);

  // In a joint step the population keeps its centred value, unless it is its species' only one.
  let alone = row.populations == 1u;
  let joint = HAS_HABITATS && (alone || batch.joint == 1u);
  let proposes = alone || !joint;
  var global = Proposal();
  if (HAS_HABITATS) {
    global = propose_global(row.species, chain);
  }
  let globals = global.values;
  let next_global = select(globals.x, globals.y, joint);
  let centre = pulled_centres(evidence, vec4f(shape), globals.x).x;
  let unit = pulled_units(evidence, vec4f(shape)).x;
  let present = log_rates[at];
  let u = row_uniforms(span.owner, chain);
  var own = propose_rate(u, present, unit * row.moments, -centre);
  if (!HAS_HABITATS) {
    own = propose_species(u, present, row, -centre, chain);
  }
  let carried = pulled_centres(evidence, vec4f(shape), next_global).x - centre;
  let values = Points(present, select(present, own.values.y, proposes) + carried);

  let sums = score_cells(span, chain, values);
  var rise = sums.y - max(habitats[habitat].x - sums.x, 0.0) * rate_change(values);
  if (FILTERS_CELLS) {
    rise += score_zeros(span, row.habitat, chain, values - origin);
  }
  if (HAS_HABITATS) {
    rise += factor_prior(shape, values.y - next_global) - factor_prior(shape, present - globals.x);
  } else {
    rise += shape * (values.y - present) - rate_change(values);
  }
  rise = select(LOG_PMF_FLOOR, rise, values.y < LOG_BOUND);

  let sound = abs(sums.y) < 0.01 * UNSOLVED && present > 0.5 * BROKEN;
  var next = select(BROKEN, select(present, values.y, !joint && own.threshold < rise), sound);

  var offer = vec2f(next, 0.0);
  if (HAS_HABITATS) {
    let hastings = select(0.0, log(u.z) - own.threshold, proposes);
    let held = factor_prior(shape, next - globals.y) - factor_prior(shape, next - globals.x);
    offer = select(vec2f(next, held), vec2f(values.y, rise + hastings), joint && sound);
    let absence = absence_table(row.habitat + select(0u, batch.habitats + 1u, alone), chain);
    offer.y += select(-1.0, 1.0, alone) * table_rise(absence, locate(globals.x - origin), locate(globals.y - origin));
    if (alone) {
      next = select(next, offer.x, decide_global(row.species, chain, global, offer.y));
    }
  }
  log_rates[at] = next;
  scratch[at] = vec4f(offer, max(present - centre, TAIL_EDGE) / unit, 0.0);
}
