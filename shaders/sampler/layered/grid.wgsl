// Tables of functions of a log rate: the twin of src/sampler/layered/kernels/grid.ts.

const NODES = 64u;
const STEP = 0.4;

struct Place {
  first: u32,
  weights: vec4f,
}

fn locate(offset: f32) -> Place {
  let place = clamp(offset / STEP, 0.0, f32(NODES - 1u));
  let first = clamp(floor(place) - 1.0, 0.0, f32(NODES - 4u));
  let t = place - first - vec4f(0.0, 1.0, 2.0, 3.0);
  return Place(u32(first), t.yxxx * t.zzyy * t.wwwz * vec4f(-1.0 / 6.0, 0.5, -0.5, 1.0 / 6.0));
}
