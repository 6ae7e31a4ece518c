// One species' log-likelihood in a regression on the samples. The twin of
// src/model/negative-binomial.ts and src/effects/likelihood.ts.
// The host defines EFFECTS, SIZE (coordinates), VECTORS (per row) and COUNTS (else presence).

// The intercept, the effects, and for counts the log dispersion.
alias Point = array<f32, SIZE>;
// What multiplies a row: 1 for its offset, 0 for its weight, then the effects.
alias Slopes = array<vec4f, VECTORS>;

struct Species {
  first_cell: u32,
  end_cell: u32,
  uses_nodes: u32, // if 1, the cells leave out the zeros
  feature: u32,
}

@group(0) @binding(0) var<storage, read> rows: array<vec4f>;      // samples, then nodes
@group(0) @binding(1) var<storage, read> all_species: array<Species>;
@group(0) @binding(2) var<storage, read> cells: array<vec2u>;     // sample, count

const DISPERSION_RANGE = 9.0;
const FAR = 60.0;

// lnΓ(x) − (x − ½) log x + x − ½ log 2π.
fn stirling_error(x: f32) -> f32 {
  let s = min(x, 4.0);
  let product = s * (s + 1.0) * (s + 2.0) * (s + 3.0);
  let shift = (s + 3.5) * log(s + 4.0) - (s - 0.5) * log(s) - log(product) - 4.0;
  return stirling_remainder(select(x, x + 4.0, x < 4.0)) + select(0.0, shift, x < 4.0);
}

// A count has mean μ and variance μ + μ²/φ.
struct Shape {
  phi: f32,
  log_phi: f32,
  stirling: f32,
}

fn shape_of(log_dispersion: f32) -> Shape {
  let log_phi = -clamp(log_dispersion, -DISPERSION_RANGE, DISPERSION_RANGE);
  let phi = exp(log_phi);
  return Shape(phi, log_phi, stirling_error(phi));
}

// Up to a function of the count. The terms are arranged around the smaller of the count and φ,
// so that none is large near the fit and f32 suffices for any count.
fn positive_log_pmf(count: f32, log_mean: f32, shape: Shape) -> f32 {
  let total = count + shape.phi;
  let smaller = min(count, shape.phi);
  let log_ratio = (log_mean - log(count)) * select(-1.0, 1.0, count <= shape.phi);
  let near = min(log_ratio, FAR);
  let misfit = total * log1p(smaller / total * expm1(near)) - smaller * near
    + (total - smaller) * (log_ratio - near);
  return 0.5 * (shape.log_phi - log(total)) + stirling_error(total) - shape.stirling - misfit;
}

fn slopes_of(point: Point) -> Slopes {
  var slopes: Slopes;
  slopes[0].x = 1.0;
  for (var k = 0u; k < EFFECTS; k++) {
    slopes[(k + 2u) / 4u][(k + 2u) % 4u] = point[k + 1u];
  }
  return slopes;
}

// A row's linear predictor without the intercept, and its weight.
fn read_row(row: u32, slopes: Slopes) -> vec2f {
  let head = rows[row * VECTORS];
  var sum = dot(head, slopes[0]);
  for (var v = 1u; v < VECTORS; v++) {
    sum += dot(rows[row * VECTORS + v], slopes[v]);
  }
  return vec2f(sum, head.y);
}

// `nodes` holds the first row of the nodes, and the row after their last.
fn log_likelihood(species: Species, point: Point, nodes: vec2u) -> f32 {
  let slopes = slopes_of(point);
  let uses_nodes = species.uses_nodes == 1u;
  var shape = Shape(1.0, 0.0, 0.0);
  if COUNTS {
    shape = shape_of(point[SIZE - 1u]);
  }
  // In both families a zero adds −φ log(1 + e^(predictor − log φ)), with φ = 1 for presence.
  let shift = point[0] - shape.log_phi;
  var zeros = 0.0;
  for (var row = nodes.x; row < select(nodes.x, nodes.y, uses_nodes); row++) {
    let node = read_row(row, slopes);
    zeros += node.y * softplus(shift + node.x);
  }

  var sum = 0.0;
  var cell = species.first_cell;
  loop {
    let sample_and_count = cells[cell];
    let count = f32(sample_and_count.y);
    let linear = read_row(sample_and_count.x, slopes).x;
    if COUNTS {
      let if_positive = positive_log_pmf(max(count, 1.0), point[0] + linear, shape);
      sum += select(0.0, if_positive, count > 0.0);
      // A listed zero is added; a cell that the nodes took for a zero is taken back.
      let times = select(select(1.0, 0.0, count > 0.0), -1.0, uses_nodes);
      zeros += times * softplus(shift + linear);
    } else {
      sum += point[0] + linear;
    }
    cell++;
    continuing {
      break if cell >= species.end_cell;
    }
  }
  return sum - shape.phi * zeros;
}
