// Scores a species that occurs in many groups. One invocation per chain and span of its cells;
// each makes the same proposal.

@group(0) @binding(10) var<storage, read_write> partials: array<vec4f>;

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let index = invocation_index(invocation);
  let item = index / batch.chains;
  let chain = index % batch.chains;
  if (item >= piece.size) {
    return;
  }
  let span = spans[item];
  let values = propose(span.owner, chain).values;
  partials[piece.output * batch.chains + index] = vec4f(score_span(span, chain, values).sums, 0.0, 0.0);
}
