// Places the slots at the guide's anchor and probes.

@group(0) @binding(3) var<storage> guides: array<Guide>;
@group(0) @binding(4) var<storage> totals: array<vec4f>;

fn place_slots(group: u32, chain: u32, index: u32) -> Slots {
  let rows = transpose(guides[group].points);
  return slots_at(mat3x4f(rows[0], rows[1] - unscale(rate_total(chain)).y, rows[2]), log_exposure[group]);
}
