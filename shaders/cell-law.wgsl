// The law of one count given its species' global rate: the twin of src/model/cell-law.ts.
// A kernel that includes this file binds the correction table first. It scores a cell at several
// points at once, one in each component of its alias `Points`, which has `POINTS` of them. They run
// through one loop, so that a processor can overlap them.

// One packed quadratic per box of the spread, count and α axes; see src/model/cell-law/correction.ts.
@group(0) @binding(0) var correction_table: texture_3d<i32>;

const LARGEST_SMALL_COUNT = 8u;

// A group's parameters, with b = ζ + M.
struct Shape {
  alpha: f32,
  log_scale: f32, // log(θ b^α), so that log w = log H + log_scale
  log_tilt: f32,  // log(b / ζ)
  log_p: f32,     // log(M / b)
}

// κ_j = ψ_j(M_j).
fn shape_kappa(shape: Shape) -> f32 {
  return safe_exp(shape.log_scale) * shape.log_tilt * exprel(-shape.alpha * shape.log_tilt);
}

// H, or θ b^α, kept in a range where the product of the two is finite.
fn bounded_exp(x: f32) -> f32 {
  return exp(clamp(x, -80.0, 40.0));
}

// ---- Small counts: a polynomial in w ----

// S_α(n, 1) to S_α(n, 8).
struct StirlingRow {
  low: vec4f,
  high: vec4f,
}

// Row n + 1 from row n, or the row as it is if it has reached `count`.
fn next_stirling_row(row: StirlingRow, n: u32, count: u32, alpha: f32) -> StirlingRow {
  let low = vec4f(0.0, row.low.xyz) + (f32(n) - alpha * vec4f(1.0, 2.0, 3.0, 4.0)) * row.low;
  let high = vec4f(row.low.w, row.high.xyz) + (f32(n) - alpha * vec4f(5.0, 6.0, 7.0, 8.0)) * row.high;
  return StirlingRow(select(row.low, low, n < count), select(row.high, high, n < count));
}

// Making the row in registers is quicker than reading it from memory. Written without a loop, its
// zeros cost nothing and no branch depends on the count.
fn stirling_row(count: u32, alpha: f32) -> StirlingRow {
  var row = StirlingRow(vec4f(1.0, 0.0, 0.0, 0.0), vec4f(0.0));
  row = next_stirling_row(row, 1u, count, alpha);
  row = next_stirling_row(row, 2u, count, alpha);
  row = next_stirling_row(row, 3u, count, alpha);
  row = next_stirling_row(row, 4u, count, alpha);
  row = next_stirling_row(row, 5u, count, alpha);
  row = next_stirling_row(row, 6u, count, alpha);
  return next_stirling_row(row, 7u, count, alpha);
}

// Past this w, whose seventh power nears the top of f32, only the leading term goes on growing.
// That leaves an error below 1.4e-4.
const LARGEST_W = 2.0e5;

// Σ_x w^(x−1) S_α(n, x), with w held to LARGEST_W.
fn cluster_polynomial(row: StirlingRow, w: f32) -> f32 {
  let t = min(w, LARGEST_W);
  let high = row.high.x + t * (row.high.y + t * (row.high.z + t * row.high.w));
  return row.low.x + t * (row.low.y + t * (row.low.z + t * (row.low.w + t * high)));
}

// The log of what `cluster_polynomial` leaves out.
fn log_beyond_largest(count: u32, log_w: Points) -> Points {
  return f32(count - 1u) * max(log_w - log(LARGEST_W), Points(0.0));
}

fn log_cluster_polynomial(row: StirlingRow, count: u32, log_w: f32) -> f32 {
  return log(cluster_polynomial(row, safe_exp(log_w))) + log_beyond_largest(count, Points(log_w)).x;
}

// Products of at most 64 positive factors, with their exponents kept apart: a logarithm costs
// more than a small cell.
struct Products {
  fraction: Points,
  exponent: Points,
}

const NO_FACTORS = Products(Points(1.0), Points(0.0));

fn multiplied(products: Products, factors: Points) -> Products {
  let parts = frexp(factors);
  return Products(products.fraction * parts.fract, products.exponent + Points(parts.exp));
}

// The log of each product over the first.
fn log_ratios(products: Products) -> Points {
  return log(products.fraction / products.fraction.x) + log(2.0) * (products.exponent - products.exponent.x);
}

// ---- Large counts: a saddle point and its tabulated correction ----

fn safe_exps(x: Points) -> Points {
  return exp(clamp(x, Points(-80.0), Points(80.0)));
}

// log((1 + s) / (1 − s)), for |s| ≤ 1/3.
fn twice_atanh(s: Points) -> Points {
  let q = s * s;
  return s * (2.0 + q * (2.0 / 3.0 + q * (0.4 + q * (2.0 / 7.0 + q * (2.0 / 9.0 + q * (2.0 / 11.0 + q * (2.0 / 13.0)))))));
}

// (eˣ − 1) / x for |x| ≤ 1/2, and finite beyond.
fn exprel_near(x: Points) -> Points {
  let t = clamp(x, Points(-0.5), Points(0.5));
  let tail = 1.0 / 120.0 + t * (1.0 / 720.0 + t * (1.0 / 5040.0 + t * (1.0 / 40320.0)));
  return 1.0 + t * (0.5 + t * (1.0 / 6.0 + t * (1.0 / 24.0 + t * tail)));
}

// A shape for each point, with all that does not depend on the cell.
struct LargeShapes {
  alpha: Points,
  log_beta: Points,
  log_scale: Points,
  log_tilt: Points,
  log_p: Points,
  odds: Points,        // ζ / M
  untilted: Points,    // θ ζ^α
  alpha_place: Points, // along the table's axis
}

// The axes are those of src/model/cell-law/grid.ts.
const BOXES = vec3f(127.0, 20.0, 56.0);

fn place_on_axis(position: Points, boxes: f32) -> Points {
  return clamp(position * boxes, Points(0.0), Points(boxes - 1.0e-4));
}

fn large_shapes(alpha: Points, log_scale: Points, log_tilt: Points, log_p: Points) -> LargeShapes {
  let log_beta = log(1.0 - alpha);
  let odds = safe_exps(-log_tilt - log_p);
  let untilted = safe_exps(log_scale - alpha * log_tilt);
  let place = place_on_axis(2.735 * log_beta / (log_beta - 8.0), BOXES.z);
  return LargeShapes(alpha, log_beta, log_scale, log_tilt, log_p, odds, untilted, place);
}

fn one_large_shape(shape: Shape) -> LargeShapes {
  return large_shapes(Points(shape.alpha), Points(shape.log_scale), Points(shape.log_tilt), Points(shape.log_p));
}

fn quadratic_at(place: vec3f) -> f32 {
  let corner = floor(place);
  let words = textureLoad(correction_table, vec3i(corner), 0);
  let x = place - corner - 0.5;
  let linear = vec3f(words.yzw >> vec3u(16u));
  let squares = vec3f((words.yzw << vec3u(16u)) >> vec3u(24u));
  let products = vec3f((words.yzw << vec3u(24u)) >> vec3u(24u));
  let unit = bitcast<f32>((words.x & 0xff) << 23u);
  let slopes = linear * 0x1p-16f + unit * (squares * x + products * x.yzx);
  return f32(words.x >> 8u) * 0x1p-19f + dot(slopes, x);
}

fn correction(alpha_place: Points, log_count: f32, spread: Points) -> Points {
  let above = log_count - log(9.0);
  let count_place = place_on_axis(Points(1.2 * above / (above + 4.0)), BOXES.y).x;
  let half = min(0.5 * abs(spread), Points(1.0e4));
  let size = log(half + sqrt(half * half + 1.0));
  let asinh_half = select(size, -size, spread < Points(0.0));
  let place = place_on_axis((asinh_half + 7.5) * (1.0 / 10.8), BOXES.x);
  var values: Points;
  for (var i = 0; i < POINTS; i++) {
    values[i] = quadratic_at(vec3f(place[i], count_place, alpha_place[i]));
  }
  return values;
}

struct Saddle {
  depth: Points, // m = log n − y
  share: Points, // e^(−m)
  above: Points, // softplus(m)
  below: Points, // softplus(−m); either is lost if taken from the other
  solved: bool,
}

// Halley's method on α softplus(m) − m = log(w / n). It takes at most six steps for α ≤ 0.99.
fn find_saddle(alpha: Points, log_ratio: Points) -> Saddle {
  let beta = 1.0 - alpha;
  var depth = select(-log_ratio, -log_ratio / beta, log_ratio < Points(0.0));
  var share: Points;
  var excess: Points;
  var step: Points;
  var solved: bool;
  var steps = 0u;
  loop {
    depth += step;
    share = safe_exps(-depth);
    excess = twice_atanh(min(share, Points(1.0)) / (share + 1.0 + max(share, Points(1.0))));
    let rising = 1.0 / (1.0 + share);
    let pull = alpha * share * rising;
    let slope = beta + pull;
    let residual = alpha * (max(-depth, Points(0.0)) + excess) - beta * depth - log_ratio;
    step = residual * slope / max(slope * slope - 0.5 * residual * pull * rising, 0.5 * slope * slope);
    solved = all(abs(step) < 0.01 + 1.0e-5 * abs(depth));
    steps += 1u;
    continuing {
      break if solved || steps == 16u;
    }
  }
  // The last step is so short that two terms of a series take it.
  let rising = 1.0 / (1.0 + share);
  let falling = share * rising;
  let bend = 0.5 * step * rising * falling;
  return Saddle(
    depth + step,
    share * (1.0 - step * (1.0 - 0.5 * step)),
    max(depth, Points(0.0)) + excess + step * (bend + rising),
    max(-depth, Points(0.0)) + excess + step * (bend - falling),
    solved,
  );
}

// The least log-probability that a cell reports, so that sums over cells stay finite.
const LOG_PMF_FLOOR = -1.0e20;

// What a cell reports, at all points but the first, if a saddle point was not found.
// No proposal can be this good, so the host knows it in any sum.
const UNSOLVED = 1.0e30;

// `rate` is `bounded_exp(log_rate)`, which callers have at hand.
fn large_cell_log_pmf(count: f32, log_rate: Points, rate: Points, shapes: LargeShapes) -> Points {
  let alpha = shapes.alpha;
  let beta = 1.0 - alpha;
  let log_count = log(count);
  let saddle = find_saddle(alpha, log_rate + shapes.log_scale - log_count);
  let d = saddle.above - shapes.log_tilt;

  // (H θ ζ^α − eʸ) / α, where the two terms differ by the factor e^(αd).
  let at_saddle = count * saddle.share;
  let gap = alpha * d;
  let clusters = select(
    (rate * shapes.untilted - at_saddle) / max(alpha, Points(1.0e-3) / max(abs(d), Points(1.0))),
    at_saddle * d * exprel_near(gap),
    abs(gap) < Points(0.5),
  );

  // log(p / z) at the saddle. Near the mode it nearly cancels `clusters`, so it too is made from d:
  // a difference of logs would be off by count × 1e-7.
  let excess = shapes.odds * clamp(d, Points(-0.5), Points(0.5)) * exprel_near(-d);
  let bounded = clamp(excess, Points(-0.5), Points(0.5));
  let near = max(abs(d), abs(excess)) < Points(0.5);
  let per_read = select(saddle.below + shapes.log_p, -twice_atanh(bounded / (2.0 + bounded)), near);

  let spread = log_count - saddle.depth + shapes.log_beta;
  let wide = beta * at_saddle;
  let narrow = max(-spread, Points(0.0)) + twice_atanh(min(wide, Points(1.0)) / (wide + 1.0 + max(wide, Points(1.0))));
  let slope = (beta + saddle.share) / (1.0 + saddle.share);
  let gaussian = HALF_LOG_TWO_PI + 0.5 * (log_count + saddle.above + log(slope));
  let log_pmf = clusters + count * per_read - gaussian - (0.5 - alpha) * narrow
    + correction(shapes.alpha_place, log_count, spread);
  var unsolved = Points(UNSOLVED);
  unsolved.x = 0.0;
  return select(unsolved, max(log_pmf, Points(LOG_PMF_FLOOR)), saddle.solved);
}

// log P(N = count | H) for any count. The sampler's kernels call the two halves themselves.
fn cell_log_pmf(count: u32, log_rate: f32, shape: Shape) -> f32 {
  if (count > LARGEST_SMALL_COUNT) {
    let rate = Points(bounded_exp(log_rate));
    return large_cell_log_pmf(f32(count), Points(log_rate), rate, one_large_shape(shape)).y;
  }
  let none = -bounded_exp(log_rate) * shape_kappa(shape);
  if (count == 0u) {
    return none;
  }
  let log_w = log_rate + shape.log_scale;
  let row = stirling_row(count, shape.alpha);
  let polynomial = log_cluster_polynomial(row, count, log_w);
  return none + f32(count) * shape.log_p - lgamma(f32(count) + 1.0) + log_w + polynomial;
}
