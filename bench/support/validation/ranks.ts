// Simulation-based calibration. If parameters come from the prior and a table from them, they are
// one more draw from that table's posterior, so their rank among a sampler's draws is uniform.
import type { Compute } from '../../../src/device/compute.js';
import { marginalLogLikelihood } from '../../../src/model/likelihood.js';
import type { Hyperparameters } from '../../../src/model/parameters.js';
import type { ModelSpec } from '../../../src/model/priors.js';
import { PURPOSE, Stream } from '../../../src/random/stream.js';
import type { SamplerFactory } from '../../../src/sampler/types.js';
import { filterCounts } from '../../../src/simulation/filter.js';
import { reportedLogHabitatRates } from '../../../src/simulation/habitat-rates.js';
import { drawPopulation } from '../../../src/simulation/population.js';
import { drawHyperparameters } from '../../../src/simulation/prior.js';
import { seenRows } from '../../../src/simulation/study.js';
import { populationsOf } from '../../../src/table/habitats.js';
import { columnSizes, rowSums, selectRows } from '../../../src/table/sparse.js';
import type { GroupedCounts, Habitats } from '../../../src/table/types.js';
import { asGroups, freeValues, runChains, type Schedule } from './chains.js';

const REPLICATE_PURPOSE = PURPOSE.simulate + 0x80;

export interface Experiment {
  spec: ModelSpec;
  exposure: number[];
  habitats?: Habitats;
  /** Tables beyond these are drawn again. That depends on the table alone, so ranks stay uniform. */
  largestCount: number;
  mostSpecies: number;
  schedule: Schedule;
}

export interface Replicate {
  /** The rank of each true quantity, spread evenly over its share of (0, 1). */
  ranks: Record<string, number>;
  draws: Record<string, number>[];
  species: number;
  largestCount: number;
}

/** Its rates are in the order of `Sampler.logRates`. */
export function drawTable(stream: Stream, { spec, exposure, habitats, ...limits }: Experiment) {
  for (;;) {
    const hyperparameters = drawHyperparameters(stream, spec, exposure.length);
    const { detection } = hyperparameters;
    const population = drawPopulation(stream, hyperparameters, exposure, { habitats, clip: true });
    // The filter moves about in its stream, so it has one of its own.
    const own = detection ? new Stream(stream.word(), REPLICATE_PURPOSE + 1) : stream;
    const reported = filterCounts(own, population.cells, exposure.length, detection);
    const rows = seenRows(reported);
    const largestCount = reported.count.reduce((most, count) => Math.max(most, count), 0);
    const small = largestCount <= limits.largestCount && rows.length <= limits.mostSpecies;
    if (!small || columnSizes(reported, exposure.length).includes(0)) continue;
    const logRates = [
      ...rows.map((row) => population.logRates[row]),
      ...(habitats ? reportedLogHabitatRates(population, reported, habitats) : []),
    ];
    const counts = asGroups(selectRows(reported, rows), exposure, habitats);
    return { counts, hyperparameters, logRates, largestCount };
  }
}

/** The likelihood is among the quantities: it shows a sampler that heeds the prior but not the data. */
function quantities(counts: GroupedCounts, spec: ModelSpec) {
  const reads = rowSums(counts.cells);
  const commonest = reads.indexOf(Math.max(...reads));
  const rarest = reads.indexOf(Math.min(...reads));
  const populations = counts.habitats && populationsOf(counts.cells, counts.habitats);
  return (
    hyperparameters: Hyperparameters,
    logRates: ArrayLike<number>,
  ): Record<string, number> => ({
    ...freeValues(hyperparameters, spec),
    'H, commonest': logRates[commonest],
    'H, rarest': logRates[rarest],
    ...(populations && {
      'H in a habitat, commonest': logRates[reads.length + populations.start[commonest]],
      'H in a habitat, rarest': logRates[reads.length + populations.start[rarest]],
    }),
    likelihood: marginalLogLikelihood(counts, hyperparameters),
  });
}

/** Draws a truth and a table from `seed`, fits the table, and ranks the truth. */
export async function rankTruth(
  factory: SamplerFactory,
  compute: Compute,
  experiment: Experiment,
  seed: number,
): Promise<Replicate> {
  const { spec, schedule } = experiment;
  const stream = new Stream(seed, REPLICATE_PURPOSE);
  const { counts, hyperparameters, logRates, largestCount } = drawTable(stream, experiment);
  const measure = quantities(counts, spec);
  const draws: Record<string, number>[] = [];
  await runChains(factory, compute, { counts, spec, seed }, schedule, async (sampler, chains) => {
    const rates = await sampler.logRates(chains);
    for (const chain of chains) draws.push(measure(sampler.hyperparameters(chain), rates[chain]));
  });
  const ranks = Object.entries(measure(hyperparameters, logRates)).map(([name, truth]) => {
    if (draws.some((draw) => !Number.isFinite(draw[name]))) {
      throw new Error(`A draw of ${name} is not finite in replicate ${seed}.`);
    }
    const below = draws.filter((draw) => draw[name] < truth).length;
    return [name, (below + stream.uniform()) / (draws.length + 1)] as const;
  });
  return {
    ranks: Object.fromEntries(ranks),
    draws,
    species: counts.cells.start.length - 1,
    largestCount,
  };
}

/** The ranks of each quantity, over the replicates that have it. */
export function ranksByQuantity(replicates: readonly Replicate[]): Map<string, number[]> {
  const all = new Map<string, number[]>();
  for (const { ranks } of replicates) {
    for (const [name, rank] of Object.entries(ranks)) {
      if (!all.has(name)) all.set(name, []);
      all.get(name)?.push(rank);
    }
  }
  return all;
}
