/** Squared distances between `size` items: the pair i > j is at i (i − 1) / 2 + j. */
export interface Distances {
  size: number;
  squared: Float32Array;
}

export function pairIndex(i: number, j: number): number {
  return i > j ? (i * (i - 1)) / 2 + j : (j * (j - 1)) / 2 + i;
}

interface Merge {
  kept: number;
  absorbed: number;
  height: number;
}

/** Ward's tree by chains of nearest neighbours (Murtagh 1983), in quadratic time. */
function wardMerges(distances: Distances): Merge[] {
  const squared = distances.squared.slice();
  const sizes = new Uint32Array(distances.size).fill(1);
  const active = Array.from(sizes.keys());
  const merges: Merge[] = [];
  const chain: number[] = [];
  while (active.length > 1) {
    if (chain.length === 0) chain.push(active[0]);
    const tip = chain[chain.length - 1];
    // A tie goes to the item before the tip, so that the chain ends.
    const previous = chain.at(-2);
    let nearest = previous ?? (active[0] === tip ? active[1] : active[0]);
    let height = squared[pairIndex(tip, nearest)];
    for (const other of active) {
      if (other === tip || squared[pairIndex(tip, other)] >= height) continue;
      height = squared[pairIndex(tip, (nearest = other))];
    }
    if (nearest !== previous) {
      chain.push(nearest);
      continue;
    }
    chain.length -= 2;
    active.splice(active.indexOf(tip), 1);
    // The update of Lance and Williams.
    for (const other of active) {
      if (other === nearest) continue;
      const [own, a, b] = [sizes[other], sizes[nearest], sizes[tip]];
      const pair = pairIndex(nearest, other);
      squared[pair] =
        ((own + a) * squared[pair] + (own + b) * squared[pairIndex(tip, other)] - own * height) /
        (own + a + b);
    }
    sizes[nearest] += sizes[tip];
    merges.push({ kept: nearest, absorbed: tip, height });
  }
  return merges;
}

/** Cuts a tree into so many clusters. Each item is labelled by one member of its cluster. */
export type Tree = (clusters: number) => number[];

export function wardTree(distances: Distances): Tree {
  const lowest = wardMerges(distances).sort((a, b) => a.height - b.height);
  return (clusters) => {
    const parent = Array.from({ length: distances.size }, (_, item) => item);
    for (const { kept, absorbed } of lowest.slice(0, distances.size - clusters)) {
      parent[absorbed] = kept;
    }
    return parent.map((item) => {
      while (parent[item] !== item) item = parent[item];
      return item;
    });
  };
}
