// Updates log H from the summed scores of long-species-score.wgsl. One invocation per chain
// and species.

@group(0) @binding(7) var<storage> sums: array<vec4f>;

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let index = invocation_index(invocation);
  let item = index / batch.chains;
  let chain = index % batch.chains;
  if (item >= piece.size) {
    return;
  }
  // A kernel must use all its bindings, and this one has the table's place but no need for it.
  _ = correction_table;
  let species = piece.first + item;
  let proposal = propose(species, chain);
  let cells = sums[index].xy;
  log_rates[species * batch.chains + chain] = next_log_rate(proposal, cells, accepts(chain, proposal, cells));
}
