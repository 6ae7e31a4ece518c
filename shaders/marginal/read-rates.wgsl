// The visitor of rate-totals.wgsl that changes nothing.

fn visitor_of(chain: u32) -> u32 {
  return chain;
}

fn visit(visitor: u32, species: u32, at: u32) -> f32 {
  return log_rates[at];
}
