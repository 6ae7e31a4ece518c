// One level of a tree sum. One invocation per chain and run of rows.

@group(0) @binding(0) var<uniform> batch: Batch;
@group(0) @binding(1) var<storage> edges: array<vec2u>; // per run: its first row, its end
@group(0) @binding(2) var<uniform> piece: Piece;
@group(0) @binding(3) var<storage> rows: array<vec4f>;
@group(0) @binding(4) var<storage, read_write> sums: array<vec4f>;

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let index = invocation_index(invocation);
  let item = index / batch.chains;
  let chain = index % batch.chains;
  if (item >= piece.size) {
    return;
  }
  sums[index] = sum_run(edges[item], chain);
}
