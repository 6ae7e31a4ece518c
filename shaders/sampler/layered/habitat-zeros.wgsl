// Adds the tables of each habitat's groups. One invocation per slot, habitat, chain and four nodes.

@group(0) @binding(0) var<uniform> batch: Batch;
@group(0) @binding(1) var<uniform> made: Tabulated;
@group(0) @binding(2) var<storage> members: array<u32>; // the ends of each habitat's list, then the lists
@group(0) @binding(3) var<storage> listed: array<u32>;
@group(0) @binding(4) var<storage, read_write> tables: array<vec4f>; // never read back

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let index = invocation_index(invocation);
  let width = batch.chains * NODES / 4u;
  let habitat = listed[index / width % made.items];
  let slot = index / width / made.items;
  if (slot >= made.slots) {
    return;
  }
  var sum = vec4f(0.0);
  for (var at = members[habitat]; at < members[habitat + 1u]; at++) {
    sum += tables[(slot * batch.groups + members[at]) * width + index % width];
  }
  tables[(4u * batch.groups + slot * batch.habitats + habitat) * width + index % width] = sum;
}
