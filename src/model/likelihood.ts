import gammaln from '@stdlib/math-base-special-gammaln';
import { InputError } from '../common/errors.js';
import { habitatsOf } from '../table/habitats.js';
import { rowSums } from '../table/sparse.js';
import type { Habitats, SparseCounts } from '../table/types.js';
import { exactLogPmf } from './cell-law-exact.js';
import { cellLogPmf, cellShape } from './cell-law.js';
import { checkHyperparameters } from './check.js';
import { detectionChance, type Detection } from './detection.js';
import { Absence } from './likelihood/absence.js';
import {
  ClosedForm,
  LEAST_ALPHA0_IN_CLOSED_FORM,
  MOST_READS_IN_CLOSED_FORM,
} from './likelihood/closed-form.js';
import { mapPatterns } from './likelihood/patterns.js';
import { habitatIntegral, sharedRateIntegral, type CellLaw } from './likelihood/species.js';
import { globalLevy, laplaceExponent, totalKappa, type Hyperparameters } from './parameters.js';

/** The part of `GroupedCounts` that the likelihood depends on. */
export interface GroupTotals {
  /** Species as rows, each with a read, and groups as columns. */
  cells: SparseCounts;
  exposure: ArrayLike<number>;
  /** The model has habitats only if both they and the hyperparameters' `habitatShape` are given. */
  habitats?: Habitats;
}

export interface LikelihoodOptions {
  /**
   * `fast`, the default, is the cell law that the sampler uses. `exact` is about a thousand times
   * slower on counts above 32.
   */
  cellLaw?: 'fast' | 'exact';
}

function habitatsInUse({ habitats, exposure }: GroupTotals, { habitatShape }: Hyperparameters) {
  if (habitatShape === undefined) return habitatsOf({ exposure: Float64Array.from(exposure) });
  if (habitats?.ofGroup.length === exposure.length) return habitats;
  throw new InputError(
    'The counts need a habitat for every group. Use the counts of a run or a simulation.',
  );
}

/** The log chance that the filter let a species' counts through. */
function logKept({ start, count }: SparseCounts, row: number, total: number, filter?: Detection) {
  if (!filter) return 0;
  const counts =
    filter.kind === 'total' ? [total] : [...count.subarray(start[row], start[row + 1])];
  return counts.reduce((sum, n) => sum + Math.log(detectionChance(filter, n)), 0);
}

/** The expected number of reported species, and the log likelihood of each given that it is one. */
export function likelihoodParts(
  counts: GroupTotals,
  given: Hyperparameters,
  { cellLaw = 'fast' }: LikelihoodOptions = {},
): { expected: number; bySpecies: Float64Array } {
  const { cells, exposure } = counts;
  checkHyperparameters(given, exposure);
  const values = counts.habitats ? given : { ...given, habitatShape: undefined };
  const { alpha0, theta0, groups, detection, habitatShape } = values;
  const shapes = groups.map((levy, j) => cellShape(levy, exposure[j]));
  const kappa = totalKappa(groups, exposure);
  const laws: Record<typeof cellLaw, CellLaw> = {
    fast: (j, count, logRate) => cellLogPmf(count, logRate, shapes[j]),
    exact: (j, count, logRate) => exactLogPmf(count, logRate, groups[j], exposure[j]),
  };
  if (!Object.hasOwn(laws, cellLaw)) throw new InputError("cellLaw must be 'fast' or 'exact'.");
  const setting = { cells, alpha0, kappas: shapes.map((own) => own.kappa), law: laws[cellLaw] };
  const habitats = habitatsInUse(counts, values);
  const absence = new Absence(values, shapes, habitats);
  const expected =
    detection || habitatShape
      ? absence.expectedSpecies()
      : laplaceExponent(globalLevy(values), kappa);

  const hidesCells = detection?.kind === 'cell';
  const byQuadrature = habitatShape
    ? habitatIntegral(setting, habitats, habitatShape, absence)
    : sharedRateIntegral(setting, kappa, hidesCells ? absence : undefined);
  const closedForm = new ClosedForm(shapes, alpha0, kappa);
  const hasClosedForm = !hidesCells && !habitatShape && alpha0 > LEAST_ALPHA0_IN_CLOSED_FORM;
  const constant = Math.log(theta0 / expected) - gammaln(1 - alpha0);
  const totals = rowSums(cells);
  const bySpecies = mapPatterns(cells, (species) => {
    const reads = totals[species];
    if (reads === 0) throw new InputError(`Row ${species + 1} has no reads. Leave it out.`);
    const integral =
      hasClosedForm && reads <= MOST_READS_IN_CLOSED_FORM
        ? closedForm.logIntegral(cells, species)
        : byQuadrature(species);
    return constant + integral + logKept(cells, species, reads, detection);
  });
  return { expected, bySpecies };
}

/**
 * For each species, the log probability of its counts in all groups, given that it was reported
 * at all. Its rates, its clusters and any counts that a filter dropped are integrated out.
 */
export function speciesLogLikelihoods(
  counts: GroupTotals,
  hyperparameters: Hyperparameters,
  options?: LikelihoodOptions,
): Float64Array {
  return likelihoodParts(counts, hyperparameters, options).bySpecies;
}

/**
 * log P(counts | hyperparameters): a Poisson number r of species, and their counts. The species
 * are in a given order, so the value holds the factor 1/r!.
 */
export function marginalLogLikelihood(
  counts: GroupTotals,
  hyperparameters: Hyperparameters,
  options?: LikelihoodOptions,
): number {
  const { expected, bySpecies } = likelihoodParts(counts, hyperparameters, options);
  const seen = bySpecies.length;
  const logPoisson = seen * Math.log(expected) - expected - gammaln(seen + 1);
  return bySpecies.reduce((sum, value) => sum + value, logPoisson);
}
