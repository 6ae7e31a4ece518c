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
  let proposals = propose(span.owner, chain);
  let scored = score_span(span, chain, proposals.values);
  let chosen = decide(chain, proposals, scored.sums);
  let log_rate = next_log_rate(proposals, scored.sums, chosen);
  let log_pmf = scored.present + pick(vec4f(0.0, scored.sums.yzw), chosen);
  let collapsed = collapses(span, chain, log_rate, log_pmf, proposals.spare) && log_rate > 0.5 * BROKEN;
  log_rates[span.owner * batch.chains + chain] = select(log_rate, COLLAPSED, collapsed);
}
