import { InputError } from '../common/errors.js';
import { drawSeenJump, type SeenJump } from '../model/mtp.js';
import { globalLevy, laplaceExponent, type Hyperparameters } from '../model/parameters.js';
import type { TaskOptions } from '../common/progress.js';
import { sum } from '../numeric/summary.js';
import type { Stream } from '../random/stream.js';
import { poisson } from '../random/variates.js';
import { MAX_COUNT } from '../table/sparse.js';
import type { Habitats, SparseCounts } from '../table/types.js';
import { refuseDrawnClusters } from './size.js';
import { evenSpread, habitatSpread, type Spread } from './spread.js';

const SPECIES_PER_REPORT = 4096;

/** The species that a study happens to see, before any filter. */
export interface Population {
  /** Species as rows and groups as columns. */
  cells: SparseCounts;
  /** log H_l, or with habitats log G_l. */
  logRates: Float64Array;
  /** For each non-zero cell, the log of its species' rate in its habitat. */
  logCellRates: Float64Array;
  spread: Spread;
}

export interface PopulationOptions extends TaskOptions {
  /** They need a `habitatShape` among the hyperparameters. */
  habitats?: Habitats;
  /** Draws only the species that these earlier exposures missed. */
  after?: ArrayLike<number>;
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
  { habitats, after, onCluster, clip, onProgress, signal }: PopulationOptions = {},
): Population {
  signal?.throwIfAborted();
  const { habitatShape } = hyperparameters;
  // A cluster that earlier exposure missed has its Lévy density tilted by that exposure.
  const groups = hyperparameters.groups.map((levy, j) => ({
    ...levy,
    zeta: levy.zeta + (after?.[j] ?? 0),
  }));
  const kappas = {
    now: groups.map((levy, j) => laplaceExponent(levy, exposure[j])),
    earlier: hyperparameters.groups.map((levy, j) => laplaceExponent(levy, after?.[j] ?? 0)),
  };
  const spread =
    habitats && habitatShape ? habitatSpread(kappas, habitats, habitatShape) : evenSpread(kappas);
  const global = globalLevy(hyperparameters);
  const kappa = sum(kappas.now);
  const length = poisson(stream, laplaceExponent(global, kappa));
  const species = Array.from({ length }, () => drawSeenJump(stream, global, kappa)).filter(
    ({ rate }) => !after || stream.uniform() < spread.missed(rate),
  );
  refuseDrawnClusters(species.reduce((total, { count }) => total + count, 0));

  const start = [0];
  const [column, count, logRates, logCellRates]: number[][] = [[], [], [], []];
  const total = species.length;
  species.forEach((jump, done) => {
    const cells = spread.share(stream, jump);
    for (const { group: j, clusters, logRate } of cells) {
      let reads = 0;
      for (let k = 0; k < clusters; k++) {
        const cluster = drawSeenJump(stream, groups[j], exposure[j]);
        onCluster?.(logRates.length, j, cluster);
        reads += cluster.count;
      }
      if (reads > MAX_COUNT && !clip) throw countTooLarge(reads, j);
      column.push(j);
      count.push(Math.min(reads, MAX_COUNT));
      logCellRates.push(logRate);
    }
    if (cells.length > 0) {
      start.push(column.length);
      logRates.push(Math.log(jump.rate));
    }
    if (++done % SPECIES_PER_REPORT === 0 || (done === total && total > SPECIES_PER_REPORT)) {
      signal?.throwIfAborted();
      onProgress?.({ stage: 'Simulating', done, total });
    }
  });
  return {
    cells: {
      start: Uint32Array.from(start),
      column: Uint32Array.from(column),
      count: Uint32Array.from(count),
    },
    logRates: Float64Array.from(logRates),
    logCellRates: Float64Array.from(logCellRates),
    spread,
  };
}

function countTooLarge(reads: number, group: number): InputError {
  return new InputError(
    `A species drew ${reads} reads in group ${group + 1}, and a table holds at most ${MAX_COUNT} ` +
      'in a cell. Lower --exposure or raise --zeta.',
  );
}
