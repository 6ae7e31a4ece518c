// Scores a species' proposal on a span of its cells.

@group(0) @binding(7) var<storage> shapes: array<Shape>;
@group(0) @binding(8) var<storage> spans: array<Span>;
@group(0) @binding(9) var<storage> cells: array<u32>;

// Off for species with small counts only: a software adapter pays for a branch that it skips.
override LARGE_COUNTS: bool = true;

struct Scored {
  // Σ κ_j over the large cells, then the log-likelihood ratio. A large cell includes its factor
  // e^(−Hκ_j), which nearly cancels the rest; for small cells `accepts` supplies it.
  sums: vec2f,
  // The log-likelihood of the large cells at the present value.
  present: f32,
}

fn score_small_cells(span: Span, chain: u32, values: Points) -> f32 {
  let rates = safe_exps(min(values, Points(LOG_BOUND)));
  var products = NO_FACTORS;
  var beyond = Points(0.0);
  var at = span.first;
  if (at < span.first_large) {
    loop {
      let word = cells[at];
      let count = small_count_of(word);
      let shape = shapes[other_of(word) * batch.chains + chain];
      let row = stirling_row(count, shape.alpha);
      let log_scale = shape.log_scale;
      let w = rates * bounded_exp(log_scale);
      products = multiplied(products, Points(cluster_polynomial(row, w.x), cluster_polynomial(row, w.y)));
      beyond += log_beyond_largest(count, values + log_scale);
      at += 1u;
      continuing {
        break if at >= span.first_large;
      }
    }
  }
  let present_in = f32(span.singles + span.first_large - span.first);
  return present_in * (values.y - values.x) + log_ratios(products).y + (beyond.y - beyond.x);
}

fn score_large_cells(span: Span, chain: u32, values: Points) -> Scored {
  let bounded = min(values, Points(LOG_BOUND));
  let rates = safe_exps(bounded);
  var scored = Scored();
  var at = span.first_large;
  if (at < span.end) {
    loop {
      let shape = shapes[cells[at] * batch.chains + chain];
      let scores = large_cell_log_pmf(f32(cells[at + 1u]), bounded, rates, one_large_shape(shape));
      scored.sums += vec2f(shape_kappa(shape), scores.y - scores.x);
      scored.present += scores.x;
      at += 2u;
      continuing {
        break if at >= span.end;
      }
    }
  }
  return scored;
}

fn score_span(span: Span, chain: u32, values: Points) -> Scored {
  var scored = Scored();
  if (LARGE_COUNTS) {
    scored = score_large_cells(span, chain, values);
  }
  scored.sums.y += score_small_cells(span, chain, values);
  return scored;
}
