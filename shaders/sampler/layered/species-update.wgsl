// Updates log G from what its populations offer. One invocation per chain and listed species.

@group(0) @binding(0) var<uniform> batch: Batch;
@group(0) @binding(1) var<uniform> piece: Piece;
@group(0) @binding(2) var<uniform> chains: Chains;
@group(0) @binding(3) var<storage> rows: array<Row>;
@group(0) @binding(4) var<storage> tables: array<f32>;
@group(0) @binding(5) var<storage> populations: array<u32>;
@group(0) @binding(6) var<storage> listed: array<u32>;
@group(0) @binding(7) var<storage, read_write> log_rates: array<f32>; // never read back
@group(0) @binding(8) var<storage, read_write> scratch: array<vec4f>; // never read back

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let index = invocation_index(invocation);
  let chain = index % batch.chains;
  if (index / batch.chains >= piece.size) {
    return;
  }
  let row = listed[index / batch.chains];
  let list = rows[row].first + vec2u(0u, rows[row].populations);
  let origin = chains.of_batch[chain].origin;
  let proposal = propose_global(row, chain);

  // Absence from every habitat; each population takes back that from its own.
  let absence = absence_table(batch.habitats, chain);
  var rise = look_up(absence, locate(proposal.values.y - origin)) - look_up(absence, locate(proposal.values.x - origin));
  for (var at = list.x; at < list.y; at++) {
    rise += scratch[populations[at] * batch.chains + chain].y;
  }

  if (decide_global(row, chain, proposal, rise)) {
    for (var at = list.x; at < list.y; at++) {
      let population = populations[at] * batch.chains + chain;
      log_rates[population] = scratch[population].x;
    }
  }
}
