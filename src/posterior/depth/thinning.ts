// What a part of the table's reads would have shown.
import { LARGEST_FILTERED } from '../../model/detection.js';
import { chanceAt, type Filter } from './filter.js';

/** The chances that 0, 1, … `most` of a count's reads are kept. */
export type KeptLaw = (count: number, most: number) => Float64Array;

/** Each read is kept with chance `share`. */
export function binomialLaw(share: number): KeptLaw {
  return (count, most) => {
    const chances = new Float64Array(Math.min(count, most) + 1);
    let logChoices = 0;
    return chances.map((_, k) => {
      if (k > 0) logChoices += Math.log((count - k + 1) / k);
      const logKept = k === 0 ? 0 : k * Math.log(share);
      const logLost = k === count ? 0 : (count - k) * Math.log1p(-share);
      return Math.exp(logChoices + logKept + logLost);
    });
  };
}

/** A count under thinning and then the filter. Counts repeat, so results are remembered. */
export class Thinning {
  private readonly passed = new Map<number, number>();
  private readonly most: number;

  constructor(
    private readonly law: KeptLaw,
    private readonly filter?: Filter,
  ) {
    this.most = filter ? LARGEST_FILTERED : 0;
  }

  /** The chance that what the filter judges, a cell or a total, is still reported. */
  stays(count: number): number {
    return Math.min(1, this.passes(count) / this.chance(count));
  }

  /** The same for a cell of a species with this total. */
  cellStays(count: number, total: number): number {
    if (this.filter?.kind !== 'total') return this.stays(count);
    const elsewhereOnly = this.law(count, 0)[0] * this.passes(total - count);
    return Math.min(1, Math.max(0, this.passes(total) - elsewhereOnly) / this.chance(total));
  }

  /** E d(n′). */
  private passes(count: number): number {
    let chance = this.passed.get(count);
    if (chance === undefined) {
      const lost = this.law(count, this.most).reduce(
        (sum, p, k) => sum + p * (1 - this.chance(k)),
        0,
      );
      this.passed.set(count, (chance = Math.max(0, 1 - lost)));
    }
    return chance;
  }

  private chance(count: number): number {
    return this.filter ? chanceAt(this.filter, count) : Math.min(count, 1);
  }
}
