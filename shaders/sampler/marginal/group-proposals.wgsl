// Places the slots at the present point and three proposals, and reports them to the host.
// src/sampler/marginal/kernels/group-form.ts describes their law.

struct Form {
  zeta_left: f32,
  zeta_right: f32,
  tail_share: f32,
  alpha_slope: f32,
  kappa_slope: f32,
  alpha_scale: f32,
  kappa_by_alpha: f32,
  kappa_scale: f32,
}

@group(0) @binding(3) var<storage> guides: array<Guide>;
@group(0) @binding(4) var<storage> totals: array<vec4f>;
@group(0) @binding(5) var<storage> points: array<vec4f>;
@group(0) @binding(6) var<storage> forms: array<Form>;
@group(0) @binding(7) var<storage> chain_ids: array<u32>;
@group(0) @binding(8) var<storage, read_write> scores: array<Score>;

const LARGEST_PROBE = 1.0e4;
const TAIL_LENGTH = 3.5;
const WALK_WIDTH = 7.0;

fn bend(zeta: vec4f) -> vec4f {
  return (exp(0.6 * clamp(zeta, vec4f(-100.0), vec4f(3.0))) - 1.0) / 0.6;
}

fn widening(curve: vec4f) -> vec4f {
  return 1.0 + saturate(0.75 * curve);
}

// Offsets in logit α, log κ_j and log ζ from two standard noises and the offset in log ζ.
fn offsets_of(form: Form, alpha: vec4f, kappa: vec4f, zeta: vec4f, curve: vec4f) -> mat3x4f {
  return mat3x4f(
    form.alpha_slope * curve + form.alpha_scale * alpha,
    form.kappa_slope * curve + form.kappa_by_alpha * alpha + form.kappa_scale * kappa,
    zeta,
  );
}

// What is left of offsets in logit α and log κ_j when the earlier coordinates have had their say.
fn residuals(form: Form, offsets: mat3x4f) -> mat2x4f {
  let curve = bend(offsets[2]);
  let alpha = offsets[0] - form.alpha_slope * curve;
  let share = select(0.0, form.kappa_by_alpha / max(form.alpha_scale, 1.0e-20), form.alpha_scale > 0.0);
  return mat2x4f(alpha, offsets[1] - form.kappa_slope * curve - share * alpha);
}

fn proposal_log_density(form: Form, offsets: mat3x4f) -> vec4f {
  let zeta = offsets[2];
  let on_left = zeta < vec4f(0.0);
  let bulk = logistic_log_density(zeta, select(vec4f(form.zeta_right), vec4f(form.zeta_left), on_left));
  let tail = zeta / TAIL_LENGTH + log(max(form.tail_share, 1.0e-30) / TAIL_LENGTH);
  let thinned = bulk + log(1.0 - 2.0 * form.tail_share);
  let noise = residuals(form, offsets);
  return select(bulk, thinned + softplus4(tail - thinned), on_left)
    + logistic_log_density(noise[0], widening(bend(zeta)) * form.alpha_scale)
    + logistic_log_density(noise[1], vec4f(form.kappa_scale));
}

// Four points, of which the first is `present`.
fn propose(form: Form, present: vec3f, centre: vec3f, stream: ptr<function, Stream>) -> mat3x4f {
  // Columns: the uniforms of logit α, log κ_j, log ζ and the choice of its tail.
  let u = transpose(mat3x4f(uniforms(stream), uniforms(stream), uniforms(stream)));
  let walks = batch.walks == 1u;
  let held = residuals(form, repeated(present - centre));

  let noise = paired_noise(u[2], present.z - centre.z, walks);
  let on_left = noise.side < vec3f(0.0);
  let bulk = logistic_noise(noise) * select(vec3f(form.zeta_right), vec3f(form.zeta_left), on_left);
  let in_tail = on_left & (u[3] < vec3f(2.0 * form.tail_share));
  let zeta = vec4f(0.0, select(bulk, TAIL_LENGTH * log(1.0 - noise.rank), in_tail));
  let curve = bend(zeta);
  let alpha = widening(curve) * vec4f(0.0, logistic_noise(paired_noise(u[0], held[0].x, walks)));
  let kappa = vec4f(0.0, logistic_noise(paired_noise(u[1], held[1].x, walks)));
  let drawn = repeated(centre) + offsets_of(form, alpha, kappa, zeta, curve);

  let box = WALK_WIDTH * (vec3f(u[0].x, u[1].x, u[2].x) - 0.5);
  let step = vec4f(0.0, 0.5 * (form.zeta_left + form.zeta_right) * box.z, 0.0, 0.0);
  let near = repeated(present) + offsets_of(form, vec4f(0.0, box.x, 0.0, 0.0), vec4f(0.0, box.y, 0.0, 0.0), step, step);
  let is_near = vec4(true, walks, false, false);
  return mat3x4f(select(drawn[0], near[0], is_near), select(drawn[1], near[1], is_near), select(drawn[2], near[2], is_near));
}

fn place_slots(group: u32, chain: u32, index: u32) -> Slots {
  let probes = clamp(scores[index].probes.yzw, vec3f(-LARGEST_PROBE), vec3f(LARGEST_PROBE));
  let centre = (guides[group].intercept + guides[group].gain * probes).xyz - unscale(rate_total(chain));
  let form = forms[group];
  var stream = open_stream(batch.seed, PURPOSE_PROPOSALS, chain_ids[chain], batch.iteration, group, 0u);
  let coordinates = propose(form, points[index].xyz, centre, &stream);

  let placed = slots_at(coordinates, log_exposure[group]);
  scores[index].coordinates = coordinates;
  scores[index].log_theta = log_theta(placed, coordinates[2]);
  scores[index].kappa = placed.kappa;
  scores[index].log_density = proposal_log_density(form, coordinates - repeated(centre));
  return placed;
}
