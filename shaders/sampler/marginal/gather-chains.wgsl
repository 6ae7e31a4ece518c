// Copies some chains out of an array over items and chains, one chain after another. One
// invocation per wanted chain and item. The CPU twin keeps each chain apart, and only copies.

struct Gather {
  items: u32,
  chains: u32,
  wanted: u32,
}

@group(0) @binding(0) var<uniform> gather: Gather;
@group(0) @binding(1) var<storage> wanted: array<u32>;
@group(0) @binding(2) var<storage> interleaved: array<u32>;
@group(0) @binding(3) var<storage, read_write> gathered: array<u32>;

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let index = invocation_index(invocation);
  let place = index / gather.items;
  let item = index % gather.items;
  if (place >= gather.wanted) {
    return;
  }
  gathered[index] = interleaved[item * gather.chains + wanted[place]];
}
