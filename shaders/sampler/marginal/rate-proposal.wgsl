// The proposal for one log rate. The kernel binds `batch`, and its `Points` are two.

struct Proposal {
  values: Points,
  // The log of the uniform, with the Hastings term: the rise of the target that is needed.
  threshold: f32,
  // A uniform for collapse.wgsl.
  spare: f32,
}

// The proposal's width in sds, and its skew. The left half is the wider, as in the log of a gamma.
// A loosely known rate may have a long tail, in which a tight proposal would leave it.
fn gamma_form(sd: f32) -> vec2f {
  return vec2f(0.6 + 0.25 * min(sd, 1.0), min(0.25 * sd, 0.5));
}

// The proposal is a logistic with halves of unequal width. It is drawn from the half that the
// present value is not in, which makes successive rates negatively correlated. When the step
// walks, half of the species take a random-walk step instead. `moments` are the mean and sd of
// the log rate plus `offset`.
fn propose_formed(u: vec4f, present: f32, moments: vec2f, offset: f32, form: vec2f) -> Proposal {
  let scale = form.x * moments.y;
  let skew = form.y;
  let median = moments.x + scale * skew - offset;

  // The signed widths of the present half and the other, and distances in those widths.
  let widths = scale * (select(vec2f(1.0, -1.0), vec2f(-1.0, 1.0), present < median) - skew);
  let distances = vec2f((present - median) / widths.x, log((1.0 + u.x) / (1.0 - u.x)));
  let spreads = 1.0 + exp(-min(distances, vec2f(80.0)));
  let heights = widths * spreads * spreads;
  let hastings = distances.y - distances.x + log(-heights.y / heights.x);

  let walks = batch.walks == 1u && u.y < 0.5;
  let next = select(median + widths.y * distances.y, present + 4.0 * moments.y * (u.x - 0.5), walks);
  return Proposal(Points(present, next), log(u.z) - select(hastings, 0.0, walks), u.w);
}

fn propose_rate(u: vec4f, present: f32, moments: vec2f, offset: f32) -> Proposal {
  return propose_formed(u, present, moments, offset, gamma_form(moments.y));
}

// H′ − H, without cancellation.
fn rate_change(values: Points) -> f32 {
  let step = values.y - values.x;
  return exp(clamp(max(values.x, values.y), -80.0, LOG_BOUND)) * step * exprel(-abs(step));
}
