import type { Tree } from './newick.js';

type Shape = Pick<Tree, 'parents' | 'lengths'>;

function pathToRoot({ parents }: Shape, node: number): number[] {
  const path = [];
  for (let at = node; at >= 0; at = parents[at]) path.push(at);
  return path;
}

/** The one of `tips` that is farthest from a node, and every node's distance from that node. */
function farthest(tree: Shape, from: number, tips: readonly number[]) {
  const { parents, lengths } = tree;
  const distances = new Float64Array(parents.length).fill(NaN);
  let climbed = 0;
  for (const node of pathToRoot(tree, from)) {
    distances[node] = climbed;
    climbed += lengths[node];
  }
  parents.forEach((parent, node) => {
    if (Number.isNaN(distances[node])) distances[node] = distances[parent] + lengths[node];
  });
  return { tip: tips.reduce((a, b) => (distances[b] > distances[a] ? b : a)), distances };
}

/**
 * The tree with a new root halfway between the two most distant of `tips`. Nodes keep their
 * numbers, and `order` lists them with every parent before its children.
 */
export function rootAtMidpoint(tree: Shape, tips: readonly number[]): Shape & { order: number[] } {
  // The tip farthest from the old root ends a longest path, whose middle then lies above that tip.
  const deepest = farthest(tree, 0, tips).tip;
  const { tip, distances } = farthest(tree, deepest, tips);
  const half = distances[tip] / 2;
  const path = pathToRoot(tree, deepest);
  const reached = path.findIndex((node, i) => i > 0 && distances[node] >= half);
  const turned = path.slice(reached);
  const below = path.at(reached - 1) ?? deepest;

  const root = tree.parents.length;
  const [parents, lengths] = [
    [...tree.parents, -1],
    [...tree.lengths, 0],
  ];
  parents[below] = root;
  lengths[below] = half - distances[below];
  turned.forEach((node, i) => {
    parents[node] = turned[i - 1] ?? root;
    lengths[node] = i === 0 ? Math.max(0, distances[node] - half) : tree.lengths[turned[i - 1]];
  });
  const moved = new Set(turned);
  const order = [root, ...turned, ...[...tree.parents.keys()].filter((node) => !moved.has(node))];
  return { parents, lengths, order };
}
