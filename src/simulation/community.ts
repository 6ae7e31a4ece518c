// The species over which the true diversity is summed.
import { globalLevy, laplaceExponent, totalKappa } from '../model/parameters.js';
import { logSumExp } from '../numeric/special.js';
import type { Stream } from '../random/stream.js';
import type { Design } from './design.js';
import { SeenRates } from './local-rates.js';
import { drawPopulation } from './population.js';

/** The variance that the weights add to the unseen species' summed rate is about 1 / this of its own. */
const DEEPER = 32;
/** A very long tail is followed less far: to this many times the species that were seen, or to `FEW`. */
const MOST_TIMES_SEEN = 4;
const FEW = 1000;

export interface Community {
  /** log σ_jl by group and species. */
  logLocalRates: readonly Float64Array[];
  /** The log of the number of species that each stands for; 0 if absent. */
  logWeights?: Float64Array;
}

/** m_j, as a multiple of ζ_j + M_j, which is the inverse of the largest rates that were missed. */
function furtherExposure({ hyperparameters }: Design, exposure: readonly number[]): number[] {
  const { groups } = hyperparameters;
  const speciesAt = (depths: readonly number[]) =>
    laplaceExponent(globalLevy(hyperparameters), totalKappa(groups, depths));
  const most = Math.max(FEW, MOST_TIMES_SEEN * speciesAt(exposure));
  for (let times = DEEPER; ; times /= 2) {
    const further = groups.map(({ zeta }, j) => times * (zeta + exposure[j]));
    if (speciesAt(further.map((m, j) => m + exposure[j])) <= most) return further;
  }
}

/**
 * The species that gave no read may be endless. Those that much deeper sampling would find stand
 * for all, each weighted by the inverse of its chance 1 − exp(−Σ m_j σ_j) of being found, which
 * leaves every sum over species unbiased (Horvitz and Thompson).
 */
export function drawUnseen(
  stream: Stream,
  design: Design,
  exposure: readonly number[],
): Required<Community> {
  const further = furtherExposure(design, exposure);
  const found = new SeenRates(
    design,
    further.map((m, j) => m + exposure[j]),
  );
  const population = drawPopulation(stream, design.hyperparameters, further, {
    habitats: design.habitats,
    after: exposure,
    onCluster: (species, group, cluster) => found.add(species, group, cluster),
    clip: true,
  });
  const { logLocalRates } = found.complete(stream, population);
  const logWeights = population.logRates.map((_, l) => {
    const logReads = logSumExp(
      Float64Array.from(further, (m, j) => Math.log(m) + logLocalRates[j][l]),
    );
    if (logReads > -30) return -Math.log(-Math.expm1(-Math.exp(logReads)));
    // A species whose rates all underflow counts for nothing.
    return Number.isFinite(logReads) ? -logReads : 0;
  });
  return { logLocalRates, logWeights };
}

function join(first: Float64Array, second: Float64Array): Float64Array {
  const both = new Float64Array(first.length + second.length);
  both.set(first);
  both.set(second, first.length);
  return both;
}

/** Every species, or only the `rows` of the table, from the local rates of those that gave a read. */
export function drawCommunity(
  stream: Stream,
  design: Design,
  exposure: readonly number[],
  seen: readonly Float64Array[],
  rows: readonly number[],
): Community {
  if (design.diversitySpecies === 'table') {
    return { logLocalRates: seen.map((own) => Float64Array.from(rows, (row) => own[row])) };
  }
  const unseen = drawUnseen(stream, design, exposure);
  return {
    logLocalRates: seen.map((own, j) => join(own, unseen.logLocalRates[j])),
    logWeights: join(new Float64Array(seen[0].length), unseen.logWeights),
  };
}
