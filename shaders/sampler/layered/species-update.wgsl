// Updates log G from what its populations offer. One invocation per chain and species.

@group(0) @binding(0) var<uniform> batch: Batch;
@group(0) @binding(1) var<uniform> piece: Piece;
@group(0) @binding(2) var<uniform> chains: Chains;
@group(0) @binding(3) var<storage> rows: array<Row>;
@group(0) @binding(4) var<storage> tables: array<f32>;
@group(0) @binding(5) var<storage> populations: array<u32>;
@group(0) @binding(6) var<storage, read_write> log_rates: array<f32>;
@group(0) @binding(7) var<storage, read_write> scratch: array<vec4f>;

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let index = invocation_index(invocation);
  let chain = index % batch.chains;
  if (index / batch.chains >= piece.size) {
    return;
  }
  let row = piece.first + index / batch.chains;
  let list = rows[row].first + vec2u(0u, rows[row].populations);
  let pool = chains.of_batch[chain];
  let proposal = propose_global(row, chain);
  let values = proposal.values;

  // Absence from every habitat; each population takes back that from its own.
  let absence = absence_table(batch.habitats, chain);
  var rise = look_up(absence, locate(values.y - pool.origin)) - look_up(absence, locate(values.x - pool.origin));
  rise -= pool.alpha0 * (values.y - values.x) + rate_change(values);
  for (var at = list.x; at < list.y; at++) {
    rise += scratch[populations[at] * batch.chains + chain].y;
  }

  scratch[row * batch.chains + chain] = vec4f(0.0, 0.0, max(values.x + pool.log_tilt, TAIL_EDGE), 0.0);
  if (values.y < LOG_BOUND && proposal.threshold < rise) {
    log_rates[row * batch.chains + chain] = values.y;
    for (var at = list.x; at < list.y; at++) {
      let population = populations[at] * batch.chains + chain;
      log_rates[population] = scratch[population].x;
    }
  }
}
