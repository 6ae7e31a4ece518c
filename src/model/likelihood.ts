import gammaln from '@stdlib/math-base-special-gammaln';
import { InputError } from '../common/errors.js';
import type { SparseCounts } from '../table/types.js';
import { exactLogPmf } from './cell-law-exact.js';
import { cellLogPmf, cellShape } from './cell-law.js';
import { checkHyperparameters } from './check.js';
import {
  ClosedForm,
  LEAST_ALPHA0_IN_CLOSED_FORM,
  MOST_READS_IN_CLOSED_FORM,
} from './likelihood/closed-form.js';
import { mapPatterns } from './likelihood/patterns.js';
import { logIntegral } from './likelihood/quadrature.js';
import { globalLevy, laplaceExponent, totalKappa, type Hyperparameters } from './parameters.js';

/** The part of `GroupedCounts` that the likelihood depends on. */
export interface GroupTotals {
  /** Species as rows, each with a read, and groups as columns. */
  cells: SparseCounts;
  exposure: ArrayLike<number>;
}

export interface LikelihoodOptions {
  /**
   * `fast`, the default, is the cell law that the sampler uses. `exact` is about a thousand times
   * slower on counts above 32.
   */
  cellLaw?: 'fast' | 'exact';
}

type CellLaw = (group: number, count: number, logRate: number) => number;

/** Ψ₀(κ). */
function expectedSpecies({ exposure }: GroupTotals, values: Hyperparameters): number {
  return laplaceExponent(globalLevy(values), totalKappa(values.groups, exposure));
}

/**
 * For each species, the log probability of its counts in all groups, given that it was seen at
 * all. Its rates and clusters are integrated out.
 */
export function speciesLogLikelihoods(
  counts: GroupTotals,
  hyperparameters: Hyperparameters,
  { cellLaw = 'fast' }: LikelihoodOptions = {},
): Float64Array {
  const { cells, exposure } = counts;
  checkHyperparameters(hyperparameters, exposure);
  const { alpha0, theta0, groups } = hyperparameters;
  const shapes = groups.map((levy, j) => cellShape(levy, exposure[j]));
  const kappa = totalKappa(groups, exposure);
  const laws: Record<typeof cellLaw, CellLaw> = {
    fast: (j, count, logRate) => cellLogPmf(count, logRate, shapes[j]),
    exact: (j, count, logRate) => exactLogPmf(count, logRate, groups[j], exposure[j]),
  };
  if (!Object.hasOwn(laws, cellLaw)) throw new InputError("cellLaw must be 'fast' or 'exact'.");
  const law = laws[cellLaw];
  const closedForm = new ClosedForm(shapes, alpha0, kappa);
  const constant =
    Math.log(theta0 / expectedSpecies(counts, hyperparameters)) - gammaln(1 - alpha0);

  const { start, column, count } = cells;
  return mapPatterns(cells, (species) => {
    const first = start[species];
    const end = start[species + 1];
    if (first === end) throw new InputError(`Row ${species + 1} has no reads. Leave it out.`);
    let reads = 0;
    let absentKappa = kappa;
    let likelyClusters = Math.max(-alpha0, 0);
    for (let cell = first; cell < end; cell++) {
      reads += count[cell];
      absentKappa -= shapes[column[cell]].kappa;
      likelyClusters += 1 + Math.log(count[cell]);
    }
    if (reads <= MOST_READS_IN_CLOSED_FORM && alpha0 > LEAST_ALPHA0_IN_CLOSED_FORM) {
      return constant + closedForm.logIntegral(cells, species);
    }
    const logIntegrand = (logRate: number) => {
      let sum = -alpha0 * logRate - Math.exp(logRate) * (1 + Math.max(absentKappa, 0));
      for (let cell = first; cell < end; cell++) sum += law(column[cell], count[cell], logRate);
      return sum;
    };
    const guess = Math.log(likelyClusters / (1 + kappa));
    return constant + logIntegral(logIntegrand, guess, likelyClusters, end - first - alpha0);
  });
}

/**
 * log P(counts | hyperparameters): a Poisson(Ψ₀(κ)) number r of species, and their counts. The
 * species are in a given order, so the value holds the factor 1/r!.
 */
export function marginalLogLikelihood(
  counts: GroupTotals,
  hyperparameters: Hyperparameters,
  options?: LikelihoodOptions,
): number {
  const bySpecies = speciesLogLikelihoods(counts, hyperparameters, options);
  const expected = expectedSpecies(counts, hyperparameters);
  const seen = bySpecies.length;
  const logPoisson = seen * Math.log(expected) - expected - gammaln(seen + 1);
  return bySpecies.reduce((sum, value) => sum + value, logPoisson);
}
