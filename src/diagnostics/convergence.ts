// Every function takes one array per chain, and gives NaN where R's `posterior` gives NA:
// for draws that are too few, constant or not finite.
import { quantile, variance } from '../numeric/summary.js';
import { basicEss, basicNestedRhat, basicRhat } from './estimators.js';
import { ascendingOrder, outwardOrder } from './order.js';
import {
  fold,
  indicator,
  joinChains,
  rankNormalise,
  splitChains,
  type DrawMatrix,
} from './transforms.js';

type Chains = readonly Float64Array[];

/** The draws of one quantity, ranked once for all diagnostics. */
export class RankedDraws {
  readonly sorted: Float64Array;
  private readonly whole: DrawMatrix;
  private readonly wholeOrder: Uint32Array;
  private readonly halves: DrawMatrix;
  private readonly order: Uint32Array;
  private readonly scores: DrawMatrix;
  private readonly usable: boolean;

  constructor(chains: Chains) {
    this.whole = joinChains(chains);
    const { values, length } = this.whole;
    this.wholeOrder = ascendingOrder(values);
    this.sorted = new Float64Array(values.length);
    let finite = true;
    for (let i = 0; i < values.length; i++) {
      this.sorted[i] = values[this.wholeOrder[i]];
      finite &&= Number.isFinite(values[i]);
    }
    this.usable = finite && this.sorted[0] < this.sorted[values.length - 1];
    this.halves = splitChains(this.whole);
    this.order = length % 2 === 0 ? this.wholeOrder : ascendingOrder(this.halves.values);
    this.scores = rankNormalise(this.halves, this.order);
  }

  rhat(): number {
    if (!this.usable) return NaN;
    const median = quantile(this.sorted, 0.5);
    const outward = outwardOrder(this.halves.values, this.order, median);
    const foldedScores = rankNormalise(fold(this.halves, median), outward);
    return Math.max(basicRhat(this.scores), basicRhat(foldedScores));
  }

  essBulk(): number {
    return this.usable ? basicEss(this.scores) : NaN;
  }

  essTail(): number {
    const essAt = (p: number) => basicEss(indicator(this.halves, quantile(this.sorted, p)));
    return this.usable ? Math.min(essAt(0.05), essAt(0.95)) : NaN;
  }

  mcseMean(): number {
    return this.usable ? Math.sqrt(variance(this.sorted) / basicEss(this.halves)) : NaN;
  }

  /** On normal scores, because θ and ζ can have tails too heavy for a variance. */
  nestedRhat(superchainSize: number): number {
    if (!this.usable) return NaN;
    return basicNestedRhat(rankNormalise(this.whole, this.wholeOrder), superchainSize);
  }
}

/** Rank-normalised split R̂: the larger of its bulk and folded forms. */
export function rhat(chains: Chains): number {
  return new RankedDraws(chains).rhat();
}

/** The effective sample size of the rank-normalised split chains. */
export function essBulk(chains: Chains): number {
  return new RankedDraws(chains).essBulk();
}

/** The smaller of the effective sample sizes of the 5% and 95% quantiles. */
export function essTail(chains: Chains): number {
  return new RankedDraws(chains).essTail();
}

/** The Monte Carlo standard error of the mean. */
export function mcseMean(chains: Chains): number {
  return new RankedDraws(chains).mcseMean();
}

/** Rank-normalised nested R̂ of chains that form `superchains` equal, consecutive blocks. */
export function nestedRhat(chains: Chains, superchains: number): number {
  if (!Number.isInteger(chains.length / superchains)) {
    throw new RangeError(`${chains.length} chains do not form ${superchains} equal superchains.`);
  }
  return new RankedDraws(chains).nestedRhat(chains.length / superchains);
}
