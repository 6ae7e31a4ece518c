import { blank } from '../../numeric/blank.js';
import type { Community } from '../../model/community.js';
import { type RateWeights } from '../../model/rate-grid.js';
import { Trials } from '../../random/trials.js';
import type { Moments, ZeroRates } from './types.js';
import { dot } from '../../numeric/linear.js';

/** Less than this, in a difference of weights, is rounding. */
const NO_SPECIES = 1e-9;

function without(weights: RateWeights, others?: RateWeights): RateWeights {
  if (!others) return weights;
  const rest = blank(weights.length);
  for (let i = 0; i < rest.length; i++) {
    if (weights[i] - others[i] > NO_SPECIES) rest[i] = weights[i] - others[i];
  }
  return rest;
}

/**
 * The zeros of some of the table's species, as weights on the grid of rates. A group's zeros are
 * all species less those that it shows, so zero cells are never visited. In a habitat a species
 * is a resident, whose rate there is known, or a stranger, whose rate is integrated out.
 */
export class KnownSpecies {
  private readonly size: number;
  private readonly shownCounts: Uint32Array;
  /** By G. */
  private readonly all: RateWeights;
  private readonly settled: (RateWeights | undefined)[] = [];
  /** By H. */
  private readonly residents: (RateWeights | undefined)[] = [];
  private readonly shown: (RateWeights | undefined)[] = [];
  private readonly absent: RateWeights[] = [];
  private readonly strangers: { globalRates: RateWeights; rates: RateWeights }[] = [];

  constructor(
    private readonly community: Community,
    species: ArrayLike<number>,
  ) {
    const { grid, layout, draw, logRates } = community;
    const { start, column } = community.counts.cells;
    const { populations } = layout;
    const nodes = grid.rates.length;
    this.size = species.length;
    this.all = blank(nodes);
    this.shownCounts = new Uint32Array(layout.habitatOf.length);
    for (let i = 0; i < species.length; i++) {
      const l = species[i];
      grid.add(this.all, draw.logRates[l]);
      for (let at = populations.start[l]; at < populations.start[l + 1]; at++) {
        const k = populations.habitat[at];
        grid.add((this.settled[k] ??= blank(nodes)), draw.logRates[l]);
        grid.add((this.residents[k] ??= blank(nodes)), logRates[at]);
      }
      for (let cell = start[l]; cell < start[l + 1]; cell++) {
        grid.add((this.shown[column[cell]] ??= blank(nodes)), community.logRateOfCell(cell));
        this.shownCounts[column[cell]]++;
      }
    }
  }

  /** How many of the zeros of a group, or of a further one, are filled, given the chance by H. */
  arrivals(habitat: number, group: number | undefined, fill: Float64Array): Trials {
    const trials = new Trials();
    const add = (weights: RateWeights, chances: Float64Array) => {
      for (let i = 0; i < weights.length; i++) trials.add(Math.min(chances[i], 1), weights[i]);
    };
    add(this.absentResidents(habitat, group), fill);
    const { globalRates } = this.strangersIn(habitat);
    add(globalRates, this.community.meanIfEmpty(habitat, fill));
    trials.count = this.size - (group === undefined ? 0 : this.shownCounts[group]);
    return trials;
  }

  /** Σ f(H) over the same zeros. */
  sum(habitat: number, group: number | undefined, values: Float64Array): number {
    const residents = dot(this.absentResidents(habitat, group), values);
    return residents + dot(this.strangersIn(habitat).rates, values);
  }

  /** Of their summed local rate. A stranger's squared mean is small beside its variance. */
  moments(
    habitat: number,
    group: number | undefined,
    { first, second, squared }: ZeroRates,
  ): Moments {
    return {
      mean: this.sum(habitat, group, first),
      variance:
        this.sum(habitat, group, second) - dot(this.absentResidents(habitat, group), squared),
    };
  }

  private absentResidents(habitat: number, group?: number): RateWeights {
    const residents = (this.residents[habitat] ??= blank(this.all.length));
    if (group === undefined) return residents;
    return (this.absent[group] ??= without(residents, this.shown[group]));
  }

  private strangersIn(habitat: number) {
    if (this.strangers[habitat]) return this.strangers[habitat];
    const globalRates = without(this.all, this.settled[habitat]);
    const rates = this.community.ratesIfEmpty(habitat, globalRates);
    return (this.strangers[habitat] = { globalRates, rates });
  }
}
