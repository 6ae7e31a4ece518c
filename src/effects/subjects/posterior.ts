// One term's posterior over all species under the priors of ../shrinkage.ts, by sums over grids.

import { logPrior } from '../../model/priors.js';
import { logistic, logSumExp } from '../../numeric/special.js';
import { LOG_SD_PRIOR, NEGLIGIBLE_SD } from '../shrinkage.js';
import { interpolate, type Profile } from './species.js';

function evenSteps(from: number, to: number, step: number): Float64Array {
  return Float64Array.from(
    { length: Math.round((to - from) / step) + 1 },
    (_, i) => from + i * step,
  );
}

export const STEP = { logOdds: 0.2, logSpread: 0.125 };
const LOG_ODDS = evenSteps(-12, 6, STEP.logOdds);
export const LOG_SPREADS = evenSteps(-2.5, 3, STEP.logSpread);
/** Cells end at these roots of the deviance, for the likelihood, and at these sizes, for the priors. */
const ROOT_EDGES = evenSteps(-8, 8, 0.2);
const SIZE_EDGES = Array.from(evenSteps(-4, 6, 0.2), Math.exp).flatMap((size) => [-size, size]);

const FARTHEST_SDS = 12;

/** An effect's line cut into cells, with the integral of the likelihood over each. */
export interface Cells {
  edges: Float64Array;
  masses: Float64Array;
}

export function cellsOf(
  { effects, roots }: Profile,
  logLikelihood: (root: number) => number,
): Cells {
  const own = ROOT_EDGES.map((root) => interpolate(roots, effects, root));
  const edges = Float64Array.of(0, ...SIZE_EDGES, ...own).sort();
  const masses = edges.subarray(1).map((high, i) => {
    const root = interpolate(effects, roots, (edges[i] + high) / 2);
    return (high - edges[i]) * Math.exp(logLikelihood(root));
  });
  return { edges, masses };
}

/** Adds `times` the cells' masses under N(0, sd²) to `into`, and gives their sum. */
function underNormal({ edges, masses }: Cells, sd: number, into?: Float64Array, times = 1): number {
  let total = 0;
  for (let i = 0; i < masses.length; i++) {
    const z = (edges[i] + edges[i + 1]) / (2 * sd);
    if (Math.abs(z) > FARTHEST_SDS) continue;
    const mass = (masses[i] / sd) * Math.exp(-0.5 * z * z);
    total += mass;
    if (into) into[i] += times * mass;
  }
  return total;
}

/** The likelihood of a negligible effect, and of a large one for each τ. */
interface Evidence {
  negligible: number;
  large: Float64Array;
}

export function evidenceOf(cells: Cells): Evidence {
  return {
    negligible: underNormal(cells, NEGLIGIBLE_SD),
    large: LOG_SPREADS.map((logSpread) => underNormal(cells, Math.exp(logSpread))),
  };
}

/** A point of the grid of π and τ, with its posterior probability. */
export interface PriorPoint {
  share: number;
  /** An index of `LOG_SPREADS`. */
  spread: number;
  weight: number;
}

export function learnSharedPrior(species: readonly Evidence[]): PriorPoint[] {
  const points = Array.from(LOG_ODDS, logistic).flatMap((share) =>
    Array.from(LOG_SPREADS, (_, spread) => ({ share, spread })),
  );
  const logWeights = Float64Array.from(points, ({ share, spread }) => {
    // The grid is even in the log odds, whose Jacobian is π (1 − π).
    let total = Math.log(share * (1 - share)) + logPrior(LOG_SD_PRIOR, LOG_SPREADS[spread]);
    for (const { negligible, large } of species) {
      total += Math.log((1 - share) * negligible + share * large[spread]);
    }
    return total;
  });
  const logTotal = logSumExp(logWeights);
  return points
    .map((point, i) => ({ ...point, weight: Math.exp(logWeights[i] - logTotal) }))
    .filter(({ weight }) => weight > 1e-7);
}

/** The posterior probability of each cell, as a negligible effect and as a large one. */
export function posteriorOf(cells: Cells, prior: readonly PriorPoint[]) {
  const evidence = evidenceOf(cells);
  let narrow = 0;
  const wide = new Float64Array(LOG_SPREADS.length);
  for (const { share, spread, weight } of prior) {
    const total = (1 - share) * evidence.negligible + share * evidence.large[spread];
    narrow += (weight * (1 - share)) / total;
    wide[spread] += (weight * share) / total;
  }
  const negligible = new Float64Array(cells.masses.length);
  const large = new Float64Array(cells.masses.length);
  underNormal(cells, NEGLIGIBLE_SD, negligible, narrow);
  wide.forEach((times, spread) => {
    if (times > 0) underNormal(cells, Math.exp(LOG_SPREADS[spread]), large, times);
  });
  return { negligible, large };
}
