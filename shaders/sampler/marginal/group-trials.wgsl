// Places the slots at the present point and the host's three trials.

@group(0) @binding(3) var<storage> points: array<vec4f>;
@group(0) @binding(4) var<storage> trials: array<mat3x4f>;

fn place_slots(group: u32, chain: u32, index: u32) -> Slots {
  let given = trials[index];
  let coordinates = transpose(mat4x3f(points[index].xyz, given[0].xyz, given[1].xyz, given[2].xyz));
  return slots_at(coordinates, log_exposure[group]);
}
