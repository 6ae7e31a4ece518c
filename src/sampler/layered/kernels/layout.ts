import type { ModelSpec } from '../../../model/priors.js';
import { habitatsOf, populationsOf } from '../../../table/habitats.js';
import { SparseBuilder } from '../../../table/sparse.js';
import type { GroupedCounts } from '../../../table/types.js';
import { layOut, type Layout } from '../../marginal/kernels/layout.js';
import { CLUSTER_POWER, guessClusters } from '../../marginal/start.js';

/** List `i` holds the items from `start[i]` up to `start[i + 1]`. */
export interface Lists {
  start: Uint32Array;
  items: Uint32Array;
}

/**
 * The counts as the kernels read them. A chain's state is one log rate for each _row_: first
 * the populations, in the order of `cells`, and then, with habitats, the species.
 */
export interface LayeredLayout {
  /** Its "species" are the populations, and its features number them as `populationsOf` does. */
  cells: Layout;
  rows: number;
  species: number;
  habitats: number;
  hasHabitats: boolean;
  /** Whether the curve acts on cells, so that a zero may hide reads. */
  filtersCells: boolean;
  habitatOfGroup: Uint32Array;
  /** Per row: its number of non-zero cells. */
  cellsOf: Uint32Array;
  /** Per population. */
  habitatOf: Uint32Array;
  speciesOf: Uint32Array;
  /** Per population: a guess at its clusters, and the log of its typical count. */
  clusters: Float32Array;
  logCount: Float32Array;
  /** The populations of each. */
  ofHabitat: Lists;
  ofSpecies: Lists;
  /** The groups of each habitat. */
  members: Lists;
}

export function listsBy(keys: Uint32Array, lists: number): Lists {
  const start = new Uint32Array(lists + 1);
  for (const key of keys) start[key + 1]++;
  for (let i = 0; i < lists; i++) start[i + 1] += start[i];
  const next = start.slice();
  const items = new Uint32Array(keys.length);
  keys.forEach((key, item) => (items[next[key]++] = item));
  return { start, items };
}

export function listOf({ start, items }: Lists, list: number): Uint32Array {
  return items.subarray(start[list], start[list + 1]);
}

export function layOutLayers(
  counts: GroupedCounts,
  { detection }: Pick<ModelSpec, 'detection'>,
): LayeredLayout {
  const { names, ofGroup } = habitatsOf(counts);
  const { start, habitat, ofCell } = populationsOf(counts.cells, { names, ofGroup });
  const species = start.length - 1;
  const builder = new SparseBuilder();
  ofCell.forEach((population, cell) =>
    builder.add(population, counts.cells.column[cell], counts.cells.count[cell]),
  );
  const cells = layOut({ ...counts, cells: builder.build(habitat.length, ofGroup.length) });

  const owner = new Uint32Array(habitat.length);
  for (let l = 0; l < species; l++) owner.fill(l, start[l], start[l + 1]);
  const habitatOf = cells.feature.map((population) => habitat[population]);
  const speciesOf = cells.feature.map((population) => owner[population]);
  const { logClusters } = guessClusters(cells);
  const size = (row: number) => cells.bySpecies.start[row + 1] - cells.bySpecies.start[row];
  const hasHabitats = counts.habitats !== undefined;
  const cellsOf = new Uint32Array(cells.species + (hasHabitats ? species : 0));
  speciesOf.forEach((l, row) => {
    cellsOf[row] = size(row);
    if (hasHabitats) cellsOf[cells.species + l] += size(row);
  });
  return {
    ...{ cells, cellsOf, species, hasHabitats, habitatOf, speciesOf },
    filtersCells: detection === 'cell',
    rows: cellsOf.length,
    habitats: names.length,
    habitatOfGroup: ofGroup,
    members: listsBy(ofGroup, names.length),
    clusters: logClusters.map(Math.exp),
    logCount: logClusters.map((all, row) => Math.max(all - Math.log(size(row)), 0) / CLUSTER_POWER),
    ofHabitat: listsBy(habitatOf, names.length),
    ofSpecies: listsBy(speciesOf, species),
  };
}
