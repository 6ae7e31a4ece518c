import { InputError } from '../common/errors.js';
import { globalLevy, laplaceExponent, totalKappa, type Levy } from '../model/parameters.js';
import type { KeptDraw, Run } from '../run/types.js';
import type { AddedExposure } from './types.js';

/**
 * What the table has not shown, given one posterior draw. A jump that has escaped exposure t has
 * its Lévy density multiplied by e^(−ts), which only adds t to ζ.
 */
export interface Outlook {
  draw: KeptDraw;
  /** M_j. */
  exposure: ArrayLike<number>;
  /** The global rates of the species that no group has shown: ζ = 1 + κ. */
  pool: Levy;
  /** The clusters that each group has not shown, per unit of global rate: ζ = b_j. */
  groups: Levy[];
  /** H_l. */
  rates: Float64Array;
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

export function tilted(levy: Levy, exposure: number): Levy {
  return { ...levy, zeta: levy.zeta + exposure };
}

export function scaled(levy: Levy, factor: number): Levy {
  return { ...levy, theta: levy.theta * factor };
}

/** ψ′(t): the expected mass of the jumps that exposure t does not show. */
export function missedMass({ alpha, theta, zeta }: Levy, exposure = 0): number {
  return theta * (zeta + exposure) ** (alpha - 1);
}

/** The part of an outlook that costs nothing per species. */
export function unseenMeasures(run: Run, draw: KeptDraw): Omit<Outlook, 'rates'> {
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
  const rates = new Float64Array(draw.logRates.length);
  for (let l = 0; l < rates.length; l++) rates[l] = Math.exp(draw.logRates[l]);
  return { ...unseenMeasures(run, draw), rates };
}

/** More sampling of one group. */
export interface Visit {
  /** The clusters that the group has yet to show. */
  levy: Levy;
  /** m_j. */
  exposure: number;
  /** δ_j = ψ_j(M_j + m_j) − ψ_j(M_j): the new clusters to expect per unit of global rate. */
  reach: number;
}

export function visitOf(levy: Levy, exposure: number): Visit {
  return { levy, exposure, reach: laplaceExponent(levy, exposure) };
}

export function visitsOf(
  groups: readonly Levy[],
  exposure: ArrayLike<number>,
  effort = 1,
): Visit[] {
  return groups.map((levy, j) => visitOf(levy, effort * exposure[j]));
}

export function totalReach(visits: readonly Visit[]): number {
  return visits.reduce((sum, { reach }) => sum + reach, 0);
}

/** Ψ₀(κ + δ) − Ψ₀(κ): the Poisson mean of the number of new species. */
export function expectedNewSpecies(pool: Levy, visits: readonly Visit[]): number {
  return laplaceExponent(pool, totalReach(visits));
}
