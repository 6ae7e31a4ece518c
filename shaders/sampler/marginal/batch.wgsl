// Shared by the kernels of the `marginal` sampler; src/sampler/marginal/kernels/engine.ts has the twins.
// Arrays over items and chains are indexed item × chains + chain, so that neighbouring lanes
// read neighbouring addresses and take the same branches.

struct Batch {
  seed: u32,
  iteration: u32,
  chains: u32,
  groups: u32,
  walks: u32,      // 1 if the steps include random walks
  total_rows: u32, // the rows that are left of the rates' tree sum
}

const PURPOSE_SPECIES = 0x100u;
const PURPOSE_REDRAW = 0x102u;
const PURPOSE_PROPOSALS = 0x106u;
