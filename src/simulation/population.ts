import { InputError } from '../common/errors.js';
import { drawSeenJump, type SeenJump } from '../model/mtp.js';
import {
  globalLevy,
  laplaceExponent,
  totalKappa,
  type Hyperparameters,
} from '../model/parameters.js';
import type { TaskOptions } from '../common/progress.js';
import type { Stream } from '../random/stream.js';
import { poisson } from '../random/variates.js';
import { MAX_COUNT } from '../table/sparse.js';
import type { SparseCounts } from '../table/types.js';
import { Categories } from '../random/categories.js';
import { refuseDrawnClusters } from './size.js';

const SPECIES_PER_REPORT = 4096;

/** The species that a study happens to see. */
export interface Population {
  /** Species as rows and groups as columns. */
  cells: SparseCounts;
  /** log H_l. */
  logRates: Float64Array;
}

export interface PopulationOptions extends TaskOptions {
  /** Called for every cluster, species by species and group by group. */
  onCluster?: (species: number, group: number, cluster: SeenJump) => void;
  /** Cuts a count that no table can hold down to the largest, instead of refusing the draw. */
  clip?: boolean;
}

/**
 * An exact draw of the group totals at exposures M_j, by the theorem in the paper's "Exact
 * sampling of the PHIBP marginal distribution": Poisson(Ψ₀(κ)) species, MtP(τ₀, κ) clusters in
 * each, shared among groups in proportion to κ_j, and MtP(τ_j, M_j) reads in each cluster.
 */
export function drawPopulation(
  stream: Stream,
  hyperparameters: Hyperparameters,
  exposure: ArrayLike<number>,
  { onCluster, clip, onProgress, signal }: PopulationOptions = {},
): Population {
  signal?.throwIfAborted();
  const { groups } = hyperparameters;
  const global = globalLevy(hyperparameters);
  const kappa = totalKappa(groups, exposure);
  const total = poisson(stream, laplaceExponent(global, kappa));
  const species = Array.from({ length: total }, () => drawSeenJump(stream, global, kappa));
  refuseDrawnClusters(species.reduce((sum, { count }) => sum + count, 0));

  const shares = new Categories(groups.map((levy, j) => laplaceExponent(levy, exposure[j])));
  const start = new Uint32Array(total + 1);
  const column: number[] = [];
  const count: number[] = [];
  for (let l = 0; l < total; l++) {
    shares.share(stream, species[l].count, (j, clusters) => {
      let reads = 0;
      for (let k = 0; k < clusters; k++) {
        const cluster = drawSeenJump(stream, groups[j], exposure[j]);
        onCluster?.(l, j, cluster);
        reads += cluster.count;
      }
      if (reads > MAX_COUNT && !clip) throw countTooLarge(reads, j);
      column.push(j);
      count.push(Math.min(reads, MAX_COUNT));
    });
    start[l + 1] = column.length;
    if ((l + 1) % SPECIES_PER_REPORT === 0 || (l + 1 === total && total > SPECIES_PER_REPORT)) {
      signal?.throwIfAborted();
      onProgress?.({ stage: 'Simulating', done: l + 1, total });
    }
  }
  return {
    cells: { start, column: Uint32Array.from(column), count: Uint32Array.from(count) },
    logRates: Float64Array.from(species, ({ rate }) => Math.log(rate)),
  };
}

function countTooLarge(reads: number, group: number): InputError {
  return new InputError(
    `A species drew ${reads} reads in group ${group + 1}, and a table holds at most ${MAX_COUNT} ` +
      'in a cell. Lower --exposure or raise --zeta.',
  );
}
