// Two invocations per (run of species, tile of 8 × 8 groups): Σ |x − y| for every pair in the tile,
// on shares and on rates. Each takes four rows, since a whole tile's 128 sums outgrow the registers.

struct Shape {
  species: u32,
  tiles: u32,
  stride: u32, // of a species' row, in fours
  span: u32,   // species per run
}

// What turns the stored values of four groups into shares and into rates.
struct Scales {
  shares: vec4f,
  rates: vec4f,
}

// Column i holds the sums of the tile's row i against four of its columns.
struct Quarter {
  shares: mat4x4f,
  rates: mat4x4f,
}

@group(0) @binding(0) var<uniform> shape: Shape;
@group(0) @binding(1) var<storage, read> rates: array<vec4f>;
@group(0) @binding(2) var<storage, read> scales: array<Scales>;
@group(0) @binding(3) var<storage, read> tiles: array<vec2u>; // first row and column, in fours
@group(0) @binding(4) var<storage, read_write> partial: array<Quarter>;

fn gaps(x: vec4f, y: vec4f) -> mat4x4f {
  return mat4x4f(abs(x.x - y), abs(x.y - y), abs(x.z - y), abs(x.w - y));
}

fn scaled(at: u32, by: Scales) -> Scales {
  let stored = rates[at];
  return Scales(stored * by.shares, stored * by.rates);
}

fn add_gaps(sums: Quarter, x: Scales, y: Scales) -> Quarter {
  return Quarter(sums.shares + gaps(x.shares, y.shares), sums.rates + gaps(x.rates, y.rates));
}

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let index = invocation_index(invocation);
  let first = index / (2u * shape.tiles) * shape.span;
  if first >= shape.species {
    return;
  }
  let tile = tiles[(index / 2u) % shape.tiles];
  let rows = tile.x + index % 2u;
  let stride = shape.stride;
  let end = min(first + shape.span, shape.species) * stride;
  let row_scales = scales[rows];
  let left_scales = scales[tile.y];
  let right_scales = scales[tile.y + 1u];

  var left = Quarter();
  var right = Quarter();
  for (var at = first * stride; at < end; at += stride) {
    let own = scaled(at + rows, row_scales);
    left = add_gaps(left, own, scaled(at + tile.y, left_scales));
    right = add_gaps(right, own, scaled(at + tile.y + 1u, right_scales));
  }
  partial[2u * index] = left;
  partial[2u * index + 1u] = right;
}
