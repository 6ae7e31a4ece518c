// Where to cut a tree of groups into habitats.
import { pairIndex, type Distances, type Tree } from './ward.js';

export type Cut = (tree: Tree, distances: Distances) => number[];

const GROUPS_PER_HABITAT = 3;
/** Below this mean silhouette the groups form no distinct clusters. */
const DISTINCT = 0.2;
/** Without distinct clusters, more habitats than this or than the root of the groups gain nothing. */
const ENOUGH = 10;
/** A coarser cut is taken if its silhouette has this share of the best. */
const NEARLY = 0.95;
/** Each number of clusters that is tried is so much larger than the last. */
const GROWTH = 1.1;

function mostClusters({ size }: Distances): number {
  return Math.round(size / GROUPS_PER_HABITAT);
}

export const finestCut: Cut = (tree, distances) => tree(mostClusters(distances));

/** How much nearer an item is to its own cluster than to the next, on average (Rousseeuw 1987). */
export function silhouette({ size, squared }: Distances, labels: readonly number[]): number {
  const members = new Uint32Array(size);
  for (const label of labels) members[label]++;
  const sums = new Float64Array(size);
  let total = 0;
  labels.forEach((label, i) => {
    if (members[label] === 1) return;
    sums.fill(0);
    for (let j = 0; j < size; j++) {
      if (j !== i) sums[labels[j]] += Math.sqrt(Math.max(squared[pairIndex(i, j)], 0));
    }
    const own = sums[label] / (members[label] - 1);
    let next = Infinity;
    for (let other = 0; other < size; other++) {
      if (other !== label && members[other] > 0)
        next = Math.min(next, sums[other] / members[other]);
    }
    total += (next - own) / (Math.max(next, own) || 1);
  });
  return total / size;
}

/**
 * The table's own clusters: to split one further leaves each part less to borrow. Where groups differ
 * each in its own way, they should borrow little, and the cut is fine.
 */
export const naturalCut: Cut = (tree, distances) => {
  const cuts: { labels: number[]; score: number }[] = [];
  for (let k = 2; k <= mostClusters(distances); k = Math.max(k + 1, Math.floor(GROWTH * k))) {
    const labels = tree(k);
    cuts.push({ labels, score: silhouette(distances, labels) });
  }
  const best = Math.max(...cuts.map(({ score }) => score));
  const natural = cuts.find(({ score }) => best >= DISTINCT && score >= NEARLY * best);
  const enough = Math.max(ENOUGH, Math.round(Math.sqrt(distances.size)));
  return natural?.labels ?? tree(Math.min(mostClusters(distances), enough));
};
