// log H or log G: the present value and one proposal.
alias Points = vec2f;
const POINTS = 2;

fn row_uniforms(row: u32, chain: u32) -> vec4f {
  let id = chains.ids[chain / 4u][chain % 4u];
  var stream = open_stream(batch.seed, PURPOSE_RATES, id, batch.iteration, row, 0u);
  return uniforms(&stream);
}

// Where the tail's own proposal ends, in log(G (1 + κ)).
const TAIL_TOP = 1.0;

// The habitats' factors give log G a long right tail too, so only a rare species' leans to the left.
fn species_form(moments: vec2f) -> vec2f {
  if (!HAS_HABITATS) {
    return gamma_form(moments.y);
  }
  return vec2f(0.72, clamp(0.1 * (1.0 - moments.x), 0.0, 0.25));
}

// A proposal for log G. As α₀ nears 1, a species of one cell may lie anywhere in a long tail that
// no tuned proposal covers, so up to half of its proposals come from that tail's exponential law.
// They begin sooner when the step walks.
fn propose_species(u: vec4f, present: f32, row: Row, offset: f32, chain: u32) -> Proposal {
  let rate = 1.0 - chains.of_batch[chain].alpha0;
  let top = TAIL_TOP - chains.of_batch[chain].log_tilt;
  let tuned = propose_formed(u, present, row.moments, offset, species_form(row.moments));
  if (row.cells == 1.0 && u.w < min(1.0 - select(6.0, 1.5, batch.walks == 1u) * rate, 0.5)) {
    let next = top + min(log(u.x), 0.0) / rate;
    let threshold = select(1.0e15, log(u.z) + rate * (next - present), present <= top);
    return Proposal(Points(present, next), threshold, u.w);
  }
  return tuned;
}

// A species' populations and the species itself each draw this same proposal.
fn propose_global(row: u32, chain: u32) -> Proposal {
  let present = log_rates[row * batch.chains + chain];
  return propose_species(row_uniforms(row, chain), present, rows[row], chains.of_batch[chain].log_tilt, chain);
}

// Takes the proposal or leaves it, given the rise of all but the pool's own density.
fn decide_global(row: u32, chain: u32, proposal: Proposal, rise: f32) -> bool {
  let values = proposal.values;
  let of_pool = chains.of_batch[chain].alpha0 * (values.y - values.x) + rate_change(values);
  let taken = values.y < LOG_BOUND && proposal.threshold < rise - of_pool;
  log_rates[row * batch.chains + chain] = select(values.x, values.y, taken);
  scratch[row * batch.chains + chain].z = max(values.x + chains.of_batch[chain].log_tilt, TAIL_EDGE);
  return taken;
}
