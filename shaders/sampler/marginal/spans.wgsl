// How kernels find their work and their cells.

// The items that one dispatch works on.
struct Piece {
  first: u32,  // the first species, for kernels that walk over species
  size: u32,   // items
  output: u32, // the row of the first item's partial sum
}

// Cells of one species or one group. Single reads are only counted. The others are words of a
// list: one for each small count from `first`, and two for each large count from `first_large`.
struct Span {
  owner: u32,
  singles: u32,
  first: u32,
  first_large: u32,
  end: u32,
}

// A cell's first word names its group in a species' list, and its species in a group's.
fn other_of(word: u32) -> u32 {
  return word & 0x3fffffu;
}

// A large count is the cell's second word.
fn small_count_of(word: u32) -> u32 {
  return word >> 22u;
}

const LOG_BOUND = 40.0;
const COLLAPSED = 1.0e10;

// The log-rate of a species whose update hit a loop's bound. The host finds it in the sums.
const BROKEN = -1.0e25;
