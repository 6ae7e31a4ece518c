// One invocation per (run of species, tile of 8 × 8 groups): Σ |x − y| for every pair in the tile,
// on shares and on rates. A tile makes 64 pairs from four loads.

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
  let first = index / shape.tiles * shape.span;
  if first >= shape.species {
    return;
  }
  let tile = tiles[index % shape.tiles];
  let stride = shape.stride;
  let end = min(first + shape.span, shape.species) * stride;
  let top_scales = scales[tile.x];
  let bottom_scales = scales[tile.x + 1u];
  let left_scales = scales[tile.y];
  let right_scales = scales[tile.y + 1u];

  var top_left = Quarter();
  var top_right = Quarter();
  var bottom_left = Quarter();
  var bottom_right = Quarter();
  for (var row = first * stride; row < end; row += stride) {
    let top = scaled(row + tile.x, top_scales);
    let bottom = scaled(row + tile.x + 1u, bottom_scales);
    let left = scaled(row + tile.y, left_scales);
    let right = scaled(row + tile.y + 1u, right_scales);
    top_left = add_gaps(top_left, top, left);
    top_right = add_gaps(top_right, top, right);
    bottom_left = add_gaps(bottom_left, bottom, left);
    bottom_right = add_gaps(bottom_right, bottom, right);
  }
  partial[4u * index] = top_left;
  partial[4u * index + 1u] = top_right;
  partial[4u * index + 2u] = bottom_left;
  partial[4u * index + 3u] = bottom_right;
}
