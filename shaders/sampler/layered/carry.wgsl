// Gives each population of a tile its log rate at every slot, and scores all that depends on that
// rate besides its cells. One invocation per chain and tile of one habitat's populations.

@group(0) @binding(0) var<uniform> batch: Batch;
@group(0) @binding(1) var<uniform> piece: Piece;
@group(0) @binding(2) var<uniform> chains: Chains;
@group(0) @binding(3) var<storage> habitats: array<Habitat>;
@group(0) @binding(4) var<storage> rows: array<Row>;
@group(0) @binding(5) var<storage> tables: array<f32>;
@group(0) @binding(6) var<storage> tiles: array<vec2u>;
@group(0) @binding(7) var<storage> listed: array<vec2u>;
@group(0) @binding(8) var<storage> log_rates: array<f32>;
@group(0) @binding(9) var<storage, read_write> carried: array<vec4f>;
@group(0) @binding(10) var<storage, read_write> partials: array<vec4f>;

@compute @workgroup_size(WORKGROUP)
fn main(invocation: Invocation) {
  let index = invocation_index(invocation);
  let chain = index % batch.chains;
  if (index / batch.chains >= piece.size) {
    return;
  }
  let tile = tiles[index / batch.chains];
  let pool = chains.of_batch[chain];
  let shapes = pool.shapes;
  let home = rows[listed[tile.x].x].habitat;
  let habitat = &habitats[home * batch.chains + chain];
  let kappa = (*habitat).kappa;

  var sums = vec4f(0.0);
  for (var at = tile.x; at < tile.y; at++) {
    let population = listed[at].x;
    let row = rows[population];
    let present = log_rates[population * batch.chains + chain];
    let global = log_rates[row.species * batch.chains + chain];
    let place = pull_place(row);
    let knot = u32(place.x);
    let ends = vec2f((*habitat).present_pulls[knot], (*habitat).present_pulls[knot + 1u]);
    let held = evidence_of(row, place.y, ends.xxxx, ends.yyyy);
    let evidence = evidence_of(row, place.y, (*habitat).pulls[knot], (*habitat).pulls[knot + 1u]);
    let centre = pulled_centres(held, vec4f(pool.present_shape), global).x;
    var values = present - centre + pulled_centres(evidence, shapes, global);

    var scores: vec4f;
    if (HAS_HABITATS) {
      // A larger shape, or counts that scatter less, also draw the rates together.
      let narrowing = (pool.present_shape + held.weight.x) / (shapes + evidence.weight);
      values += (sqrt(narrowing) - 1.0) * (present - centre - row.moments.x);
      scores = 0.5 * log(narrowing) + shapes * (values - global - rates_of(values - global));
    } else {
      scores = shapes * values - rates_of(values);
    }
    if (FILTERS_CELLS) {
      scores += vec4f(
        look_up(habitat_table(0u, home, chain), locate(values.x - pool.origin)),
        look_up(habitat_table(1u, home, chain), locate(values.y - pool.origin)),
        look_up(habitat_table(2u, home, chain), locate(values.z - pool.origin)),
        look_up(habitat_table(3u, home, chain), locate(values.w - pool.origin)),
      );
    }
    let clusters = kappa * rates_of(values);
    sums += (scores - scores.x) - (clusters - clusters.x);
    carried[population * batch.chains + chain] = values;
  }
  partials[piece.output * batch.chains + index] = sums;
}
