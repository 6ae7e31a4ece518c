// Updates log H. One invocation per chain and species, whose cells are one span.

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let index = invocation_index(invocation);
  let item = index / batch.chains;
  let chain = index % batch.chains;
  if (item >= piece.size) {
    return;
  }
  let span = spans[item];
  let proposal = propose(span.owner, chain);
  let scored = score_span(span, chain, proposal.values);
  let accepted = accepts(chain, proposal, scored.sums);
  let log_rate = next_log_rate(proposal, scored.sums, accepted);
  let log_pmf = scored.present + select(0.0, scored.sums.y, accepted);
  let collapsed = collapses(span, chain, log_rate, log_pmf, proposal.spare) && log_rate > 0.5 * BROKEN;
  log_rates[span.owner * batch.chains + chain] = select(log_rate, COLLAPSED, collapsed);
}
