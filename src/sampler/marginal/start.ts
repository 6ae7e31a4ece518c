// Starting points: rough guesses from the counts, scattered far wider than any posterior.
import { LOG_BOUND, MARGINAL_PURPOSE } from './kernels/engine.js';
import type { Layout } from './kernels/layout.js';
import { expm1Over, logit } from '../../numeric/special.js';
import { MAX_ALPHA, type Normal } from '../../model/priors.js';
import { Stream } from '../../random/stream.js';
import { columnSums } from '../../table/sparse.js';
import type { Chain, Problem } from './chain.js';
import { NO_ALPHA } from './coordinates.js';

/** A count of n is about n^0.3 clusters. */
export const CLUSTER_POWER = 0.3;

export interface Guess {
  /** Per species: the log of its number of clusters. */
  logClusters: Float32Array;
  groupClusters: Float64Array;
  groupReads: Float64Array;
}

export function guessClusters({ bySpecies, species, groups }: Layout): Guess {
  const { start, column, count } = bySpecies;
  const groupClusters = new Float64Array(groups);
  const logClusters = Float32Array.from({ length: species }, (_, l) => {
    let sum = 0;
    for (let cell = start[l]; cell < start[l + 1]; cell++) {
      const clusters = count[cell] ** CLUSTER_POWER;
      sum += clusters;
      groupClusters[column[cell]] += clusters;
    }
    return Math.log(sum);
  });
  return { logClusters, groupClusters, groupReads: columnSums(bySpecies, groups) };
}

/** Sets the chain's hyperparameters, and returns its species' log-rates. */
export function startChain(chain: Chain, problem: Problem, guess: Guess, startId: number) {
  const { model, zeta, priors } = problem.spec;
  const stream = new Stream(problem.seed, MARGINAL_PURPOSE.start, startId);
  const within = (reach: number) => reach * (2 * stream.uniform() - 1);
  const nearPrior = ({ mean, sd }: Normal) => mean + within(Math.min(1.5, 2 * sd));

  const total = guess.groupClusters.reduce((sum, clusters) => sum + clusters);
  const logKappa = Math.log(problem.groups) + within(2);
  problem.logExposure.forEach((logExposure, j) => {
    const clusters = Math.max(guess.groupClusters[j], 1);
    const readsPerCluster = Math.max(guess.groupReads[j], 1) / clusters;
    const logZeta = logExposure - Math.log(readsPerCluster) - 1 + within(2);
    const coordinates = [
      model === 'gamma' ? NO_ALPHA : Math.min(nearPrior(priors.alpha), logit(MAX_ALPHA) - 0.5),
      logKappa + Math.log(clusters / total) + within(0.7),
      zeta === 'learn' ? logZeta : Math.log(zeta),
    ];
    chain.coordinates.set(coordinates, 3 * j);
  });

  const logTilt = Math.log1p(chain.kappa());
  chain.rawAlpha0 = model === 'gamma' ? 0 : Math.min(nearPrior(priors.alpha0), LOG_BOUND / 4);
  chain.logTheta0 = Math.log(problem.species / expm1Over(chain.alpha0, logTilt));
  return guess.logClusters.map((logClusters) => logClusters - logTilt + within(1));
}
