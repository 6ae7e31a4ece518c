// Exact draws of the reads from clusters that have given none so far, for any model.
import type { Community } from '../model/community.js';
import { drawSeenJump } from '../model/mtp.js';
import { globalLevy, laplaceExponent } from '../model/parameters.js';
import { tilted, totalReach, type Visit } from '../posterior/depth/visit.js';
import type { Stream } from '../random/stream.js';
import { exponential, gamma, poisson } from '../random/variates.js';
import { readsFromHit } from './reads.js';

/** One species' reads by the index of the visit. */
export type Reads = Map<number, number>;
/** One species' rate H by habitat, where it has been drawn. */
export type HabitatRates = Map<number, number>;

/**
 * With the hazards of all species and groups laid end to end the new clusters are one Poisson
 * process, so a group that gets none costs a subtraction, and a habitat that gets none only one.
 */
export class Sequencer {
  private readonly habitats: { habitat: number; visits: number[]; reach: number }[];
  private gap: number;

  /** `silent` is Σ κ_j, by habitat, of the sampling in which a species of unknown rate gave no read. */
  constructor(
    private readonly stream: Stream,
    private readonly community: Community,
    private readonly visits: readonly Visit[],
    private readonly silent: readonly number[] = community.kappas,
  ) {
    const byHabitat = new Map<number, number[]>();
    visits.forEach((visit, index) => {
      if (visit.exposure === 0) return;
      const habitat = this.habitatOf(index);
      byHabitat
        .set(habitat, byHabitat.get(habitat) ?? [])
        .get(habitat)
        ?.push(index);
    });
    this.habitats = [...byHabitat].map(([habitat, own]) => {
      return { habitat, visits: own, reach: totalReach(own.map((index) => visits[index])) };
    });
    this.gap = exponential(stream);
  }

  habitatOf(visit: number): number {
    const { group, habitat = 0 } = this.visits[visit];
    return group === undefined ? habitat : this.community.layout.habitatOf[group];
  }

  /** The reads of one species. The rates that are drawn on the way are added to `rates`. */
  sequence(globalRate: number, rates: HabitatRates = new Map()): Reads {
    const { stream, visits } = this;
    const reads: Reads = new Map();
    const shared = this.community.shape === Infinity ? globalRate : undefined;
    const anyGiven = rates.size > 0;
    for (let k = 0; k < this.habitats.length; k++) {
      const { habitat, visits: own, reach } = this.habitats[k];
      let rate = shared ?? (anyGiven ? rates.get(habitat) : undefined);
      const hazard = (rate ?? globalRate) * reach;
      if (this.gap > hazard) {
        this.gap -= hazard;
        continue;
      }
      rate ??= this.drawRateIfHit(globalRate, habitat, reach);
      if (rate === undefined) continue;
      rates.set(habitat, rate);
      for (const index of own) {
        const visit = visits[index];
        this.gap -= rate * visit.reach;
        if (this.gap > 0) continue;
        reads.set(index, readsFromHit(stream, visit, -this.gap / visit.reach));
        this.gap = exponential(stream);
      }
    }
    return reads;
  }

  /** After `sequence`, the species' rate in any habitat. Where none was drawn, no cluster came. */
  rateIn(habitat: number, globalRate: number, rates: HabitatRates): number {
    const { shape } = this.community;
    if (shape === Infinity) return globalRate;
    let rate = rates.get(habitat);
    if (rate === undefined) {
      const reach = this.habitats.find((one) => one.habitat === habitat)?.reach ?? 0;
      rate = gamma(this.stream, shape) / (this.priorRate(globalRate, habitat) + reach);
      rates.set(habitat, rate);
    }
    return rate;
  }

  /** The species that gave no read at all to the table, and give some now. */
  sequenceSilent(sink: (reads: Reads, globalRate: number, rates: HabitatRates) => void): void {
    const { stream, community } = this;
    const reach = totalReach(this.visits);
    const pool = silentPool(community);
    for (let left = poisson(stream, laplaceExponent(pool, reach)); left > 0; left--) {
      const rate = Math.max(drawSeenJump(stream, pool, reach).rate, Number.MIN_VALUE ** 0.5);
      if (community.shape < Infinity && !this.staysSilent(rate)) continue;
      this.gap = -Math.log1p(stream.uniform() * Math.expm1(-rate * reach));
      const rates: HabitatRates = new Map();
      const reads = this.sequence(rate, rates);
      if (reads.size > 0) sink(reads, rate, rates);
    }
    this.gap = exponential(stream);
  }

  private staysSilent(globalRate: number): boolean {
    const { community } = this;
    let left = exponential(this.stream);
    if (left > globalRate * community.kappa) return true;
    for (let k = 0; k < community.kappas.length && left > 0; k++) {
      left += community.logSilence(globalRate, community.kappas[k]);
    }
    return left > 0;
  }

  /** The rate parameter of H ~ Gamma(a, a/G + κ_k). */
  private priorRate(globalRate: number, habitat: number): number {
    return this.community.shape / globalRate + (this.silent[habitat] ?? 0);
  }

  /**
   * A habitat is hit less often than if H were G, so such hits are thinned. Given the first cluster
   * at t, H is Gamma(a + 1, a/G + κ_k + t), and the gap is set to fall there.
   */
  private drawRateIfHit(globalRate: number, habitat: number, reach: number): number | undefined {
    const { stream } = this;
    const { shape } = this.community;
    const prior = this.priorRate(globalRate, habitat);
    const level = stream.uniform() * -Math.expm1(-globalRate * reach);
    const first = prior * Math.expm1(-Math.log1p(-level) / shape);
    if (first >= reach) {
      this.gap = exponential(stream);
      return undefined;
    }
    const rate = gamma(stream, shape + 1) / (prior + first);
    this.gap = rate * first;
    return rate;
  }
}

/** Holds the global rates of the species without a read. With habitats it holds others too. */
export function silentPool({ draw, kappa, shape }: Community) {
  return tilted(globalLevy(draw.hyperparameters), shape === Infinity ? kappa : 0);
}
