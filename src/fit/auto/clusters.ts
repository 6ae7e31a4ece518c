// Groups that resemble each other: a Ward tree of Hellinger distances, which are Euclidean between
// the square roots of shares.
import { columnSums, transpose } from '../../table/sparse.js';
import type { SparseCounts } from '../../table/types.js';
import type { Cut } from './cuts.js';
import { pairIndex, wardTree } from './ward.js';

/** The tree's time and memory are quadratic. Groups beyond these join their nearest one in it. */
const MOST_IN_TREE = 2000;

/** The columns that `place` gives a number, renumbered by it. */
function selectColumns({ start, column, count }: SparseCounts, place: Int32Array): SparseCounts {
  const kept = (_: number, cell: number) => place[column[cell]] >= 0;
  const before = new Uint32Array(column.length + 1);
  column.forEach((j, cell) => (before[cell + 1] = before[cell] + Number(place[j] >= 0)));
  return {
    start: start.map((cell) => before[cell]),
    column: column.filter(kept).map((j) => place[j]),
    count: count.filter(kept),
  };
}

/** For one group after another, its squared distances to the first `limit` groups of the tree. */
function distancesTo(tree: SparseCounts, size: number, cells: SparseCounts, groups: number) {
  const byGroup = transpose(cells, groups);
  const depths = columnSums(cells, groups);
  const treeDepths = columnSums(tree, size);
  const roots = Float64Array.from(tree.count, (n, i) => Math.sqrt(n / treeDepths[tree.column[i]]));
  return (group: number, limit: number): Float64Array => {
    const distances = new Float64Array(limit).fill(2);
    for (let cell = byGroup.start[group]; cell < byGroup.start[group + 1]; cell++) {
      const twice = 2 * Math.sqrt(byGroup.count[cell] / depths[group]);
      const species = byGroup.column[cell];
      const end = tree.start[species + 1];
      for (let i = tree.start[species]; i < end && tree.column[i] < limit; i++) {
        distances[tree.column[i]] -= twice * roots[i];
      }
    }
    return distances;
  };
}

/** The cluster of each group, numbered from 0 in the order of their first groups. */
export function clusterGroups(
  cells: SparseCounts,
  groups: number,
  cut: Cut,
  most = MOST_IN_TREE,
): Uint32Array {
  const size = Math.min(groups, most);
  const inTree = Array.from({ length: size }, (_, i) => Math.floor((i * groups) / size));
  const place = new Int32Array(groups).fill(-1);
  inTree.forEach((group, i) => (place[group] = i));
  const distancesOf = distancesTo(selectColumns(cells, place), size, cells, groups);

  const squared = new Float32Array((size * (size - 1)) / 2);
  for (let i = 1; i < size; i++) squared.set(distancesOf(inTree[i], i), pairIndex(i, 0));
  const labels = cut(wardTree({ size, squared }), { size, squared });

  const nearest = (group: number) =>
    distancesOf(group, size).reduce((best, value, i, all) => (value < all[best] ? i : best), 0);
  const numbers = new Map<number, number>();
  return Uint32Array.from(place, (own, group) => {
    const label = labels[own >= 0 ? own : nearest(group)];
    return numbers.get(label) ?? numbers.set(label, numbers.size).size - 1;
  });
}
