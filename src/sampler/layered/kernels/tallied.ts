// The lists of rows that the engines tally: the species; then, with habitats, each one's
// populations; and under `cell` those again, and the populations with reads in each group.
import { listOf, type LayeredLayout } from './layout.js';

export interface TalliedList {
  rows: Uint32Array;
  /** Whether the nodes get the weight of each row's species, and not its own. */
  bySpecies: boolean;
}

export function talliedLists(layout: LayeredLayout): TalliedList[] {
  const { rows, species, habitats, hasHabitats, filtersCells, ofHabitat, cells } = layout;
  const own = (rows: Uint32Array) => ({ rows, bySpecies: false });
  const ofHabitats = Array.from({ length: hasHabitats ? habitats : 0 }, (_, k) =>
    listOf(ofHabitat, k),
  );
  const ofGroups = Array.from({ length: cells.groups }, (_, j) =>
    listOf({ start: cells.byGroup.start, items: cells.byGroup.column }, j),
  );
  return [
    own(Uint32Array.from({ length: species }, (_, l) => rows - species + l)),
    ...ofHabitats.map((rows) => ({ rows, bySpecies: true })),
    ...(filtersCells ? [...ofHabitats, ...ofGroups].map(own) : []),
  ];
}

/** Where each kind of list begins. Without habitats the species are the populations. */
export function talliedPlaces({ habitats, hasHabitats }: LayeredLayout) {
  if (!hasHabitats) return { species: 0, habitats: 0, populations: 0, groups: 1 };
  return { species: 0, habitats: 1, populations: 1 + habitats, groups: 1 + 2 * habitats };
}
