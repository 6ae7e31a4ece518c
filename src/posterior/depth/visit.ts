import { laplaceExponent, type Levy } from '../../model/parameters.js';

/** More sampling of one group: a fitted one, or a further one. */
export interface Visit {
  /** Absent for a further group. */
  group?: number;
  /** A further group's habitat, by default the first. One past the last has not been sampled. */
  habitat?: number;
  /** The clusters that the group has yet to give a read of. */
  levy: Levy;
  /** m_j. */
  exposure: number;
  /** δ_j = ψ_j(M_j + m_j) − ψ_j(M_j): the new clusters to expect per unit of rate. */
  reach: number;
}

/** The jumps that have escaped this exposure. */
export function tilted(levy: Levy, exposure: number): Levy {
  return { ...levy, zeta: levy.zeta + exposure };
}

export function visitOf(levy: Levy, exposure: number, group?: number, habitat?: number): Visit {
  return { group, habitat, levy, exposure, reach: laplaceExponent(levy, exposure) };
}

/** One visit to each fitted group. */
export function visitsOf(
  groups: readonly Levy[],
  exposure: ArrayLike<number>,
  effort = 1,
): Visit[] {
  return groups.map((levy, j) => visitOf(levy, effort * exposure[j], j));
}

export function atEffort({ levy, exposure, group, habitat }: Visit, effort: number): Visit {
  return visitOf(levy, effort * exposure, group, habitat);
}

export function totalReach(visits: readonly Visit[]): number {
  return visits.reduce((sum, { reach }) => sum + reach, 0);
}
