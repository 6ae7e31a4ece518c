// With every cluster observed, the global rates integrate out in closed form. For r species with
// x_l clusters each, X in all, and clusters of c reads:
//
//   L = e^(−Ψ₀(κ)) Π_l θ₀ (1 − α₀)_(x_l − 1) (1 + κ)^(α₀ − x_l)
//                  Π_j Π_c θ_j (1 − α_j)_(c − 1) b_j^α_j (M_j / b_j)^c / c!
//
// where (a)_n is the rising factorial. So the data are one histogram per group, and one of the x_l.

import gammaln from '@stdlib/math-base-special-gammaln';
import type { Levy } from '../../model/parameters.js';
import type { SparseCounts } from '../../table/types.js';

/** Sizes of clusters, or the numbers of clusters of species. */
export class Sizes {
  readonly number: number;
  readonly total: number;
  private readonly histogram: [size: number, times: number][];

  constructor(sizes: Iterable<number>) {
    const times = new Map<number, number>();
    for (const size of sizes) times.set(size, (times.get(size) ?? 0) + 1);
    this.histogram = [...times];
    this.number = this.histogram.reduce((sum, [, count]) => sum + count, 0);
    this.total = this.histogram.reduce((sum, [size, count]) => sum + size * count, 0);
  }

  /** Σ log (1 − α)_(size − 1). */
  logRising(alpha: number): number {
    let sum = -this.number * gammaln(1 - alpha);
    for (const [size, times] of this.histogram) sum += times * gammaln(size - alpha);
    return sum;
  }

  /** The log of the factors that hold θ and ζ, for jumps of `levy` that were seen at `exposure`. */
  logScale({ alpha, theta, zeta }: Levy, exposure: number): number {
    const each = Math.log(theta) + alpha * Math.log(zeta + exposure);
    return this.number * each - this.total * Math.log1p(zeta / exposure);
  }
}

export interface ClusterStatistics {
  /** x_l. */
  clustersOfSpecies: Uint32Array;
  species: Sizes;
  groups: Sizes[];
}

/** `cells` has strains as rows and groups as columns: each of its non-zero cells is a cluster. */
export function clusterStatistics(
  cells: SparseCounts,
  speciesOf: Uint32Array,
  shape: { species: number; groups: number },
): ClusterStatistics {
  const clustersOfSpecies = new Uint32Array(shape.species);
  speciesOf.forEach((species, strain) => {
    clustersOfSpecies[species] += cells.start[strain + 1] - cells.start[strain];
  });
  const byGroup = Array.from({ length: shape.groups }, (): number[] => []);
  cells.count.forEach((count, cell) => byGroup[cells.column[cell]].push(count));
  return {
    clustersOfSpecies,
    species: new Sizes(clustersOfSpecies),
    groups: byGroup.map((counts) => new Sizes(counts)),
  };
}
