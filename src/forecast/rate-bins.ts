import type { GroupedCounts } from '../table/types.js';
import { Trials } from '../random/trials.js';

/** Giving each rate the mean of its bin changes a sum of detection chances by under 0.04%. */
const BINS_PER_LOG = 8;

/** A set of species, reduced to a few hundred distinct global rates. */
export class RateBins {
  private readonly species: number[] = [];
  private readonly rate: number[] = [];

  constructor(species: ArrayLike<number>, rateSum: ArrayLike<number>) {
    for (let bin = 0; bin < species.length; bin++) {
      if (species[bin] === 0) continue;
      this.species.push(species[bin]);
      this.rate.push(rateSum[bin] / species[bin]);
    }
  }

  /** How many of the species show up, each with chance 1 − e^(−H·reach). */
  detected(reach: number): Trials {
    const trials = new Trials();
    for (let bin = 0; bin < this.rate.length; bin++) {
      trials.add(-Math.expm1(-this.rate[bin] * reach), this.species[bin]);
    }
    return trials;
  }

  /** The expected sum of H over the species that do not show up. */
  missedRate(reach: number): number {
    let sum = 0;
    for (let bin = 0; bin < this.rate.length; bin++) {
      sum += this.species[bin] * this.rate[bin] * Math.exp(-this.rate[bin] * reach);
    }
    return sum;
  }
}

/** All known species, and those absent from each group. */
export interface BinnedRates {
  all: RateBins;
  absent: RateBins[];
}

/** Rates below e^−80 of the largest can never be detected, and share the last bin. */
const BIN_COUNT = 80 * BINS_PER_LOG;

/** The absent species are all species less the present ones, so zero cells are never visited. */
export function binRates(
  { cells, groupNames }: GroupedCounts,
  logRates: Float32Array,
  rates: Float64Array,
): BinnedRates {
  const largest = logRates.reduce((most, value) => Math.max(most, value), -Infinity);
  const species = new Float64Array(BIN_COUNT);
  const rateSum = new Float64Array(BIN_COUNT);
  const present = groupNames.map(() => new Float64Array(BIN_COUNT));
  const presentSum = groupNames.map(() => new Float64Array(BIN_COUNT));
  for (let l = 0; l < rates.length; l++) {
    const bin = Math.min(BIN_COUNT - 1, Math.floor((largest - logRates[l]) * BINS_PER_LOG));
    species[bin]++;
    rateSum[bin] += rates[l];
    for (let cell = cells.start[l]; cell < cells.start[l + 1]; cell++) {
      present[cells.column[cell]][bin]++;
      presentSum[cells.column[cell]][bin] += rates[l];
    }
  }
  const absent = groupNames.map((_, j) => {
    for (let bin = 0; bin < BIN_COUNT; bin++) {
      present[j][bin] = species[bin] - present[j][bin];
      presentSum[j][bin] = Math.max(0, rateSum[bin] - presentSum[j][bin]);
    }
    return new RateBins(present[j], presentSum[j]);
  });
  return { all: new RateBins(species, rateSum), absent };
}
