import { InputError } from '../common/errors.js';
import { layoutOf, populationRates } from '../model/community.js';
import { globalLevy, laplaceExponent, totalKappa, type Levy } from '../model/parameters.js';
import { tilted, totalReach, type Visit } from '../posterior/depth/visit.js';
import type { KeptDraw, Run } from '../run/types.js';
import type { AddedExposure } from './types.js';
import { exp } from '../numeric/quick.js';

/**
 * What the table has not shown, given one posterior draw. A jump that has escaped exposure t has
 * its Lévy density multiplied by e^(−ts), which only adds t to ζ.
 */
export interface Outlook {
  draw: KeptDraw;
  /** M_j. */
  exposure: ArrayLike<number>;
  /** In the plain model, the global rates of the species that no group has shown: ζ = 1 + κ. */
  pool: Levy;
  /** The clusters that each group has not shown, per unit of rate: ζ = b_j. */
  groups: Levy[];
  /** H of each population, which without habitats is a species. */
  rates: Float64Array;
  /** The population of each non-zero cell. */
  populationOf: Uint32Array;
}

/** Whether the model has neither detection nor habitats, and so has closed forms. */
export function isPlain({ kept }: Run): boolean {
  const { detection, habitatShape } = kept[0].hyperparameters;
  return !detection && habitatShape === undefined;
}

/** The exposure that each group gains under one draw. */
export function exposureIn(added: AddedExposure, draw: KeptDraw): number[] {
  const values = Array.from(typeof added === 'function' ? added(draw) : added);
  const groups = draw.hyperparameters.groups.length;
  const valid = values.every((value) => Number.isFinite(value) && value >= 0);
  if (valid && values.length === groups && values.some((value) => value > 0)) return values;
  throw new InputError(
    `The added exposure must be one number for each of the run's groups (${groups}), none below 0 and not all 0.`,
  );
}

export function scaled(levy: Levy, factor: number): Levy {
  return { ...levy, theta: levy.theta * factor };
}

/** ψ′(t): the expected mass of the jumps that exposure t does not show. */
export function missedMass({ alpha, theta, zeta }: Levy, exposure = 0): number {
  return theta * (zeta + exposure) ** (alpha - 1);
}

/** The part of an outlook that costs nothing per species. */
export function unseenMeasures(run: Run, draw: KeptDraw): Omit<Outlook, 'rates' | 'populationOf'> {
  const { exposure } = run.counts;
  const { groups } = draw.hyperparameters;
  return {
    draw,
    exposure,
    pool: tilted(globalLevy(draw.hyperparameters), totalKappa(groups, exposure)),
    groups: groups.map((levy, j) => tilted(levy, exposure[j])),
  };
}

export function outlookOf(run: Run, draw: KeptDraw): Outlook {
  const logRates = populationRates(draw);
  const rates = new Float64Array(logRates.length);
  for (let i = 0; i < rates.length; i++) rates[i] = exp(logRates[i]);
  const populationOf = layoutOf(run.counts).populations.ofCell;
  return { ...unseenMeasures(run, draw), rates, populationOf };
}

/** Ψ₀(κ + δ) − Ψ₀(κ): in the plain model, the Poisson mean of the number of new species. */
export function expectedNewSpecies(pool: Levy, visits: readonly Visit[]): number {
  return laplaceExponent(pool, totalReach(visits));
}
