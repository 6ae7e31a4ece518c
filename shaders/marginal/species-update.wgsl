// Updates log H. One invocation per chain and species, whose cells are one span.

// On for species seen in one group, which may collapse.
override PRIVATE: bool = false;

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
  var log_rate = decide(chain, proposals, score_span(span, chain, proposals.values));
  if (PRIVATE) {
    log_rate = collapse(span, chain, log_rate);
  }
  log_rates[span.owner * batch.chains + chain] = log_rate;
}
