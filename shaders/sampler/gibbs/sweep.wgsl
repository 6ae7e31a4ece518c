// The Gibbs update of the cluster counts X in one group; the twin of
// src/sampler/gibbs/kernels/cpu.ts. One invocation per cell and chain, the chain fastest. Cells are
// sorted by count, so neighbouring lanes scan rows of about one length.

struct Sweep {
  seed: u32,
  purpose: u32,
  iteration: u32,
  chains: u32,
}

struct Group {
  index: u32,
  first_cell: u32,
  cells: u32,
  entries: u32, // of one chain's table
}

struct Cell {
  species: u32,
  count: u32,
  row: u32,
}

struct Lane {
  cluster_weight: f32, // θ b^α / (1 + κ), at most 2³⁰
  alpha0: f32,
  width: u32,
  chain_id: u32,
}

@group(0) @binding(0) var<uniform> sweep: Sweep;
@group(0) @binding(1) var<uniform> group: Group;
@group(0) @binding(2) var<storage, read> cells: array<Cell>;
@group(0) @binding(3) var<storage, read> lanes: array<Lane>;       // by group and chain
@group(0) @binding(4) var<storage, read> falls: array<f32>;        // S(n, x − 1) / S(n, x), by chain
@group(0) @binding(5) var<storage, read_write> words: array<u32>;  // X and the scan's reach
@group(0) @binding(6) var<storage, read_write> totals: array<u32>; // by species and chain

const NEGLIGIBLE_WEIGHT = 1.0e-15;
// The weights of a row span far more than f32 holds, so a scan counts factors of 2⁶⁰ apart.
const UNIT = 0x1p60f;
const PER_UNIT = 0x1p-60f;

struct Scan {
  x: u32,
  weight: f32,
  sum: f32, // of the weights from 1 to x
  units: u32,
}

const START = Scan(1u, 1.0, 1.0, 0u);

// `others` is the species' clusters in other groups, less α₀.
fn advance(scan: Scan, row: u32, others: f32, cluster_weight: f32) -> Scan {
  let rise = (f32(scan.x) + others) * cluster_weight / falls[row + scan.x - 1u];
  let weight = scan.weight * rise;
  let sum = scan.sum + weight;
  let large = sum > UNIT;
  let scale = select(1.0, PER_UNIT, large);
  return Scan(scan.x + 1u, weight * scale, sum * scale, scan.units + u32(large));
}

fn has_reached(scan: Scan, share: f32, whole: Scan) -> bool {
  let behind = whole.units - scan.units;
  return behind < 2u && scan.sum * select(1.0, PER_UNIT, behind == 1u) >= share * whole.sum;
}

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let index = invocation_index(invocation);
  if index >= group.cells * sweep.chains {
    return;
  }
  let chain = index % sweep.chains;
  let cell = cells[group.first_cell + index / sweep.chains];
  let lane = lanes[group.index * sweep.chains + chain];
  let word = group.first_cell * sweep.chains + index;
  let total = cell.species * sweep.chains + chain;
  let row = chain * group.entries + cell.row;
  let elsewhere = totals[total] - (words[word] & 0xffffu);
  let others = f32(elsewhere) - lane.alpha0;

  let last = min(cell.count, lane.width);
  var whole = START;
  loop {
    whole = advance(whole, row, others, lane.cluster_weight);
    continuing {
      break if whole.x >= last || whole.weight < NEGLIGIBLE_WEIGHT * whole.sum;
    }
  }

  var stream =
    open_stream(sweep.seed, sweep.purpose, lane.chain_id, sweep.iteration, cell.species, group.index);
  let share = uniforms(&stream).x;
  var scan = START;
  while scan.x < whole.x && !has_reached(scan, share, whole) {
    scan = advance(scan, row, others, lane.cluster_weight);
  }
  words[word] = scan.x | (whole.x << 16u);
  totals[total] = elsewhere + scan.x;
}
