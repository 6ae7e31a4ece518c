// One buffer holds all tables: the groups' zeros by slot, the habitats' zeros by slot, and then
// the chances of absence. The kernel binds it as `tables`.

fn group_table(slot: u32, group: u32, chain: u32) -> u32 {
  return NODES * ((slot * batch.groups + group) * batch.chains + chain);
}

// At slot 0.
fn habitat_table(habitat: u32, chain: u32) -> u32 {
  return group_table(4u, habitat, chain);
}

// The habitat after the last stands for all, and those after it for all but one.
fn absence_table(habitat: u32, chain: u32) -> u32 {
  return habitat_table(4u * batch.habitats + habitat, chain);
}

fn look_up(table: u32, place: Place) -> f32 {
  let at = table + place.first;
  return dot(place.weights, vec4f(tables[at], tables[at + 1u], tables[at + 2u], tables[at + 3u]));
}
