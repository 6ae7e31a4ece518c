// What a part of the table's reads would have shown.
import { LARGEST_FILTERED } from '../../model/detection.js';
import { chanceAt, type Filter } from './filter.js';
import { exp, log } from '../../numeric/quick.js';

/** With this many reads to expect, the chance of a count that can be dropped is below 1e-20. */
const SURELY_REPORTED = 120;
const NONE_LOST = new Float64Array(1);

/** Each read is kept with chance `share`, and then the filter acts. Counts repeat, so results are remembered. */
export class Thinning {
  private readonly laws = new Map<number, Float64Array>();
  private readonly known = new Map<number, { passes: number; reads: number }>();

  constructor(
    private readonly share: number,
    private readonly filter?: Filter,
  ) {}

  /** The chance that what the filter judges, a cell or a total, is still reported. */
  stays(count: number): number {
    return Math.min(1, this.outcome(count).passes / this.chance(count));
  }

  /** The expected reads that it then reports. */
  reportedReads(count: number): number {
    return this.outcome(count).reads / this.chance(count);
  }

  /** The chance for a cell of a species with this total, whose other cells are thinned by `others`. */
  cellStays(count: number, total: number, others: Thinning = this): number {
    if (this.filter?.kind !== 'total') return this.stays(count);
    const [own, rest] = [this.keptLaw(count), others.keptLaw(total - count)];
    let lost = own[0];
    for (let k = 1; k < own.length; k++) {
      for (let i = 0; i < rest.length && i + k <= LARGEST_FILTERED; i++) {
        lost += own[k] * rest[i] * (1 - this.chance(i + k) / this.chance(total));
      }
    }
    return Math.max(0, 1 - lost);
  }

  /** E d(n′) and E n′ d(n′). */
  private outcome(count: number) {
    let outcome = this.known.get(count);
    if (outcome) return outcome;
    outcome = { passes: 1, reads: this.share * count };
    const law = this.keptLaw(count);
    for (let k = 0; k < law.length; k++) {
      const lost = law[k] * (1 - this.chance(k));
      outcome.passes -= lost;
      outcome.reads -= k * lost;
    }
    outcome.passes = Math.max(0, outcome.passes);
    this.known.set(count, outcome);
    return outcome;
  }

  /** The binomial chances of 0, 1, … kept reads, as far as they can be dropped. */
  private keptLaw(count: number): Float64Array {
    const { share } = this;
    if (count * share > SURELY_REPORTED) return NONE_LOST;
    const known = this.laws.get(count);
    if (known) return known;
    const law = new Float64Array(Math.min(count, this.filter ? LARGEST_FILTERED : 0) + 1);
    const [logKept, logLost] = [Math.log(share), Math.log1p(-share)];
    for (let k = 0, logChoices = 0; k < law.length; logChoices += log((count - k) / ++k)) {
      law[k] = exp(
        logChoices + (k === 0 ? 0 : k * logKept) + (k === count ? 0 : (count - k) * logLost),
      );
    }
    this.laws.set(count, law);
    return law;
  }

  private chance(count: number): number {
    return this.filter ? chanceAt(this.filter, count) : Math.min(count, 1);
  }
}
