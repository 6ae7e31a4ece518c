// The saddle point's correction: the twin of src/model/cell-law/correction.ts, which gives the layout
// of a texel.

// One quadratic per box of the spread, count and α axes.
@group(0) @binding(0) var correction_table: texture_3d<i32>;

// The axes are those of src/model/cell-law/grid.ts.
const BOXES = vec3f(127.0, 20.0, 56.0);

fn place_on_axis(position: Points, boxes: f32) -> Points {
  return clamp(position * boxes, Points(0.0), Points(boxes - 1.0e-4));
}

fn place_of_alpha(log_beta: Points) -> Points {
  return place_on_axis(2.735 * log_beta / (log_beta - 8.0), BOXES.z);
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
