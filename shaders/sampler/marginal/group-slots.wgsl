// Prepares the points at which a group is scored. One invocation per chain and group. A second
// file supplies `place_slots`: the guide's probes, the host's trials or the kernel's proposals.

@group(0) @binding(0) var<uniform> batch: Batch;
@group(0) @binding(1) var<storage> log_exposure: array<f32>;
@group(0) @binding(2) var<storage, read_write> slots: array<Slots>;

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let index = invocation_index(invocation);
  let group = index / batch.chains;
  if (group < batch.groups) {
    slots[index] = place_slots(group, index % batch.chains, index);
  }
}
