// The members' move is costly, so warm-up gives it to the groups that mix slowly without it.
import { listOf, type LayeredLayout } from '../kernels/layout.js';
import { barFor } from './bar.js';

/** A group is slow if the ranks of its successive draws are correlated more than this. */
const SLOW = { least: 0.5, most: 0.75, cells: 500 };

/** The slowest groups of a habitat take turns, at most so many in an iteration. */
const TURNS = 3;

/** In a larger habitat no single group decides the rates. */
const MOST_GROUPS = 24;

/** The groups that may need the move. */
export function candidatesOf({ members, habitatOfGroup }: LayeredLayout): number[] {
  return [...habitatOfGroup.keys()].filter(
    (j) => listOf(members, habitatOfGroup[j]).length <= MOST_GROUPS,
  );
}

/** Of draws that come `chains` at a time. */
export function rankCorrelation(values: number[], chains: number): number {
  const ranks = new Float64Array(values.length);
  const order = [...values.keys()].sort((a, b) => values[a] - values[b]);
  order.forEach((draw, rank) => (ranks[draw] = (rank + 0.5) / values.length - 0.5));
  let squares = 0;
  for (let i = chains; i < ranks.length; i++) squares += (ranks[i] - ranks[i - chains]) ** 2;
  return 1 - (6 * squares) / (ranks.length - chains);
}

/** The movers of each turn, at most one from a habitat. `slowness` has each group's correlation. */
export function takeTurns({ habitats, members, cells }: LayeredLayout, slowness: Float64Array) {
  const { start } = cells.byGroup;
  const slow = Array.from({ length: habitats }, (_, k) =>
    listOf(members, k)
      .filter((j) => slowness[j] > barFor(SLOW, start[j + 1] - start[j]))
      .sort((i, j) => slowness[j] - slowness[i] || i - j),
  ).filter(({ length }) => length > 0);
  const turns = Array.from({ length: TURNS }, (_, turn) =>
    Uint32Array.from(slow.flatMap((own) => own[turn] ?? [])),
  );
  return turns.filter(({ length }) => length > 0);
}
