// The cell law of a large count: the twin of src/model/cell-law/saddle.ts.

fn safe_exps(x: Points) -> Points {
  return exp(clamp(x, Points(-80.0), Points(80.0)));
}

// log((1 + s) / (1 − s)), for |s| ≤ 1/3.
fn twice_atanh(s: Points) -> Points {
  let q = s * s;
  let tail = 2.0 / 9.0 + q * (2.0 / 11.0 + q * (2.0 / 13.0));
  return s * (2.0 + q * (2.0 / 3.0 + q * (2.0 / 5.0 + q * (2.0 / 7.0 + q * tail))));
}

// log(1 + x) or log(1 + 1/x), whichever is less: what softplus adds to max(±log x, 0).
fn softplus_excess(x: Points) -> Points {
  return twice_atanh(min(x, Points(1.0)) / (x + 1.0 + max(x, Points(1.0))));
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

fn large_shapes(alpha: Points, log_scale: Points, log_tilt: Points, log_p: Points) -> LargeShapes {
  let log_beta = log(1.0 - alpha);
  let odds = safe_exps(-log_tilt - log_p);
  let untilted = safe_exps(log_scale - alpha * log_tilt);
  return LargeShapes(alpha, log_beta, log_scale, log_tilt, log_p, odds, untilted, place_of_alpha(log_beta));
}

fn one_large_shape(shape: Shape) -> LargeShapes {
  return large_shapes(Points(shape.alpha), Points(shape.log_scale), Points(shape.log_tilt), Points(shape.log_p));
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
    excess = softplus_excess(share);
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
  let close = abs(alpha * d) < Points(0.5);
  let clusters = select(
    (rate * shapes.untilted - at_saddle) / select(alpha, Points(1.0), close),
    at_saddle * d * exprel_near(alpha * d),
    close,
  );

  // log(p / z) at the saddle. Near the mode it nearly cancels `clusters`, so it too is made from d:
  // a difference of logs would be off by count × 1e-7.
  let excess = shapes.odds * clamp(d, Points(-0.5), Points(0.5)) * exprel_near(-d);
  let bounded = clamp(excess, Points(-0.5), Points(0.5));
  let near = max(abs(d), abs(excess)) < Points(0.5);
  let per_read = select(saddle.below + shapes.log_p, -twice_atanh(bounded / (2.0 + bounded)), near);

  let spread = log_count - saddle.depth + shapes.log_beta;
  let narrow = max(-spread, Points(0.0)) + softplus_excess(beta * at_saddle);
  // softplus(m + log β) is softplus(m) plus the log of the equation's slope.
  let slope = (beta + saddle.share) / (1.0 + saddle.share);
  let gaussian = HALF_LOG_TWO_PI + 0.5 * (log_count + saddle.above + log(slope));
  let log_pmf = clusters + count * per_read - gaussian - (0.5 - alpha) * narrow
    + correction(shapes.alpha_place, log_count, spread);
  var unsolved = Points(UNSOLVED);
  unsolved.x = 0.0;
  return select(unsolved, max(log_pmf, Points(LOG_PMF_FLOOR)), saddle.solved);
}
