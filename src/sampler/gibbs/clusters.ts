import type { Layout } from './layout.js';
import { CLUSTERS_MASK, REACH_SHIFT, type ClusterState } from './kernels/sweep.js';

/** One chain's cluster counts on the host, with the sums that the hyperparameters see. */
export class Clusters {
  /** X for every cell of the layout. */
  readonly cells: Uint16Array;
  /** The same, as one view for each group. */
  readonly byGroup: Uint16Array[];
  /** Σ_l X_jl. */
  readonly groupTotals: Float64Array;
  /** x_l = Σ_j X_jl. */
  readonly speciesTotals: Uint32Array;
  /** Σ_l x_l. */
  total = 0;

  constructor(private readonly layout: Layout) {
    this.cells = new Uint16Array(layout.cells);
    this.byGroup = layout.groups.map(({ firstCell, count }) =>
      this.cells.subarray(firstCell, firstCell + count.length),
    );
    this.groupTotals = new Float64Array(layout.groups.length);
    this.speciesTotals = new Uint32Array(layout.singletons.length);
  }

  /** Takes this chain's share of the words of all chains. */
  read(words: Uint32Array, chain: number, chains: number): void {
    const { cells } = this;
    for (let cell = 0; cell < cells.length; cell++) {
      cells[cell] = words[cell * chains + chain] & CLUSTERS_MASK;
    }
    this.sumUp();
  }

  sumUp(): void {
    const { speciesTotals } = this;
    speciesTotals.set(this.layout.singletons);
    this.total = 0;
    this.layout.groups.forEach(({ species, singletons }, j) => {
      const own = this.byGroup[j];
      let sum = singletons;
      for (let cell = 0; cell < own.length; cell++) {
        sum += own[cell];
        speciesTotals[species[cell]] += own[cell];
      }
      this.groupTotals[j] = sum;
      this.total += sum;
    });
  }

  /** The number of species with each total x_l. */
  histogram(): Map<number, number> {
    const species = new Map<number, number>();
    for (const total of this.speciesTotals) species.set(total, (species.get(total) ?? 0) + 1);
    return species;
  }
}

function interleave(arrays: readonly ArrayLike<number>[]): Uint32Array {
  const joined = new Uint32Array(arrays.length * arrays[0].length);
  arrays.forEach((array, chain) => {
    for (let i = 0; i < array.length; i++) joined[i * arrays.length + chain] = array[i];
  });
  return joined;
}

export function clusterState(chains: readonly Clusters[]): ClusterState {
  return {
    cells: interleave(chains.map(({ cells }) => cells)),
    totals: interleave(chains.map(({ speciesTotals }) => speciesTotals)),
  };
}

/** The furthest column that a sweep looked at, among `cells` cells from `firstCell` on. */
export function furthestReach(
  words: Uint32Array,
  firstCell: number,
  cells: number,
  chain: number,
  chains: number,
): number {
  let furthest = 0;
  for (let cell = firstCell; cell < firstCell + cells; cell++) {
    furthest = Math.max(furthest, words[cell * chains + chain] >>> REACH_SHIFT);
  }
  return furthest;
}
