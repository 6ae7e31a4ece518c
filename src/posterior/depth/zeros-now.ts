import { blank } from '../../numeric/blank.js';
import type { Community } from '../../model/community.js';
import { type RateWeights } from '../../model/rate-grid.js';
import { ReportedSpecies } from '../../model/reported-species.js';
import { cellMisses, ZeroLaw } from '../../model/zero-law.js';
import { DroppedTotals, type Sampled } from './dropped-totals.js';
import { KnownSpecies } from './known-species.js';
import type { Moments, ZeroRates } from './types.js';
import type { Visit } from './visit.js';
import { dot } from '../../numeric/linear.js';

/** With fewer clusters than this to expect, a chance or a mean is in proportion to the rate. */
const FEW_CLUSTERS = 1e-4;

/** f at the nodes, for an f that vanishes in proportion to a small rate. */
export function atNodes(rates: Float64Array, kappa: number, f: (rate: number) => number) {
  const values = blank(rates.length);
  let i = rates.length - 1;
  do values[i] = f(rates[i]);
  while (--i >= 0 && rates[i + 1] * kappa > FEW_CLUSTERS);
  for (const slope = values[i + 1] / rates[i + 1]; i >= 0; i--) values[i] = slope * rates[i];
  return values;
}

/** All that the table does not report under one draw, as sums that any forecast can start from. */
export class ZerosNow {
  readonly misses: Float64Array;
  private readonly unseen: RateWeights[] = [];
  private readonly rates: ZeroRates[] = [];
  private madeKnown: KnownSpecies | undefined;
  private madeReported: ReportedSpecies | undefined;
  private madeDropped: { kappa: number; totals?: DroppedTotals } = { kappa: 0 };

  constructor(readonly community: Community) {
    this.misses = cellMisses(community.draw.hyperparameters.detection);
  }

  get known(): KnownSpecies {
    const { community } = this;
    const all = () => Uint32Array.from(community.draw.logRates.keys());
    return (this.madeKnown ??= new KnownSpecies(community, all()));
  }

  get reported(): ReportedSpecies {
    return (this.madeReported ??= new ReportedSpecies(this.community));
  }

  /** The fitted groups as they are. */
  get sampled(): Sampled[] {
    const { zeros, layout } = this.community;
    return zeros.map((law, j) => ({ habitat: layout.habitatOf[j], law }));
  }

  /** Under a filter on totals, the species that it drops of `groups`. */
  droppedOf(groups: readonly Sampled[], kappa: number): DroppedTotals | undefined {
    const { detection } = this.community.draw.hyperparameters;
    if (detection?.kind !== 'total') return undefined;
    return new DroppedTotals(this.community, detection, groups, kappa);
  }

  /** Those that it has dropped, for questions about exposures with Σ κ_j up to `kappa`. */
  dropped(kappa = this.community.kappa): DroppedTotals | undefined {
    if (kappa > 10 * this.madeDropped.kappa) {
      this.madeDropped = { kappa, totals: this.droppedOf(this.sampled, kappa) };
    }
    return this.madeDropped.totals;
  }

  habitatOf({ group, habitat = 0 }: Visit): number {
    return group === undefined ? habitat : this.community.layout.habitatOf[group];
  }

  /** The rates H in a habitat of the species whose cells are all zeros. */
  unseenIn(habitat: number): RateWeights {
    return (this.unseen[habitat] ??= this.community.ratesIfEmpty(habitat, this.community.unseen()));
  }

  /** Of the local rates in a visit's group of the species that the table lacks. */
  unseenMoments(visit: Visit): Moments {
    const { group, levy } = visit;
    const habitat = this.habitatOf(visit);
    const { first, second } = this.zeroRates(visit);
    const law = group === undefined ? { levy, exposure: 0 } : this.community.zeros[group];
    const dropped = this.dropped()?.moments(habitat, law.levy, law.exposure);
    return {
      mean: dot(this.unseenIn(habitat), first) + (dropped?.mean ?? 0),
      variance: dot(this.unseenIn(habitat), second) + (dropped?.variance ?? 0),
    };
  }

  /** The same for the zeros there of known species. */
  absentMoments(visit: Visit, species = this.known): Moments {
    return species.moments(this.habitatOf(visit), visit.group, this.zeroRates(visit));
  }

  private zeroRates({ group, levy }: Visit): ZeroRates {
    if (group !== undefined) return (this.rates[group] ??= this.behindZeros(group));
    const { alpha, theta, zeta } = levy;
    const first = this.community.grid.rates.map((rate) => rate * theta * zeta ** (alpha - 1));
    const second = first.map((mean) => mean * (mean + (1 - alpha) / zeta));
    return { first, second, squared: first.map((mean) => mean * mean) };
  }

  /** E[σ²; N = n] = (n + 1) E[σ; N = n + 1] / M, so the second moment is a first with other weights. */
  private behindZeros(group: number): ZeroRates {
    const { rates } = this.community.grid;
    const law = this.community.zeros[group];
    const weights = Float64Array.of(0, ...this.misses.map((miss, n) => miss * (n + 1)));
    const shifted = new ZeroLaw(law.levy, law.exposure, weights);
    const second = (rate: number) =>
      (shifted.meanLocalRate(rate) / law.exposure) *
      ((1 + shifted.hiddenOdds(rate)) / (1 + law.hiddenOdds(rate)));
    const first = atNodes(rates, law.kappa, (rate) => law.meanLocalRate(rate));
    return { first, second: atNodes(rates, law.kappa, second), squared: first.map((x) => x * x) };
  }
}
