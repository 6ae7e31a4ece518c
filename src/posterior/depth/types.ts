import type { Trials } from '../../random/trials.js';

/** What the pipeline is expected to report after some visits, given one posterior draw. */
export interface Prospect {
  /** The Poisson mean of the species that are new to the study. */
  newSpecies(): number;
  /** The same for those that one visit's group reports. */
  newSpeciesIn(visit: number): number;
  /** The table's species that become new to it. */
  arrivalsIn(visit: number): Trials;
  /** The expected local rate there of the species that the group still does not report. */
  missedIn(visit: number): number;
  /** The same for the species that no group reports. */
  missedByAll(visit: number): number;
  /** −log of the chance that none of a known species' zeros is filled, with a visit to each group. */
  zeroHazard(species: number): number;
}

/** Of the summed local rate of some species in one group. */
export interface Moments {
  mean: number;
  variance: number;
}

/** E[σ], E[σ²] and E[σ]² behind a reported zero, by H at the grid's nodes. */
export interface ZeroRates {
  first: Float64Array;
  second: Float64Array;
  squared: Float64Array;
}
