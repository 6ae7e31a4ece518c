// log H or log G: the present value and one proposal.
alias Points = vec2f;
const POINTS = 2;

fn row_uniforms(row: u32, chain: u32) -> vec4f {
  let id = chains.ids[chain / 4u][chain % 4u];
  var stream = open_stream(batch.seed, PURPOSE_RATES, id, batch.iteration, row, 0u);
  return uniforms(&stream);
}

// A species' populations and the species itself each draw this same proposal.
fn propose_global(row: u32, chain: u32) -> Proposal {
  let present = log_rates[row * batch.chains + chain];
  return propose_rate(row_uniforms(row, chain), present, rows[row].moments, chains.of_batch[chain].log_tilt);
}
