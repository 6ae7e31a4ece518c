// Integrals over a species' rates, by the trapezoid rule on evenly spaced log rates.
import gammaln from '@stdlib/math-base-special-gammaln';
import type { Hyperparameters } from './parameters.js';
import { addInto, blank } from '../numeric/blank.js';
import { dot } from '../numeric/linear.js';
import { exp } from '../numeric/quick.js';
import { slidingDots, type Kernel } from '../numeric/sliding.js';

const USUAL_STEP = 0.25;
/** The clusters that the whole table expects of a species at the lowest node. */
const FEWEST_CLUSTERS = 1e-7;
/** A narrower habitat factor is integrated as if it had this shape. */
const LARGEST_SHAPE = 1000;

/**
 * Weights on the nodes of a grid: the law of one rate, or the rates of a set of species. All that
 * lies below the first node is moved onto it with its summed rate kept. So Σ weight · f(rate) is
 * right for any smooth f that vanishes in proportion to a small rate, and Σ weight means nothing.
 */
export type RateWeights = Float64Array;

/** The weights of one rate on a node and on the next. */
export interface Place {
  node: number;
  lower: number;
  upper: number;
}

/** The prior of H for G at the nodes: by the gap from G to H, by that from H to G, and on the first node. */
interface Factors {
  byGap: Kernel;
  reversed: Kernel;
  tails: Float64Array;
}

function slide(values: Float64Array, first: number, kernel: Kernel, nodes: number): Float64Array {
  const out = blank(nodes + 3);
  slidingDots(values, first, values.length, kernel, out, nodes);
  return out.subarray(0, nodes);
}

export class RateGrid {
  readonly rates: Float64Array;
  /** τ₀: the global rates of all species, seen or not. */
  readonly pool: RateWeights;
  private readonly lowest: number;
  private readonly step: number;
  private readonly shape: number;
  private readonly logHeight: number;
  private madeFactors: Factors | undefined;

  /** `kappa` is Σ κ_j, and `largest` the largest rate of a known species. */
  constructor(hyperparameters: Hyperparameters, kappa: number, largest: number) {
    const { alpha0, theta0, habitatShape = Infinity } = hyperparameters;
    const shape = (this.shape = Math.min(habitatShape, LARGEST_SHAPE));
    const narrowest = Math.max(1 - alpha0, habitatShape < Infinity ? shape : 0);
    const step = (this.step = Math.min(USUAL_STEP, 1.2 / Math.sqrt(narrowest)));
    const highest = Math.log(Math.max(largest, 40 - 3 * alpha0) * (2 + 30 / habitatShape));
    this.lowest = Math.log(FEWEST_CLUSTERS / Math.max(kappa, 1));
    this.logHeight = Math.log(step) + shape * Math.log(shape) - gammaln(shape);
    const length = Math.ceil((highest - this.lowest) / step) + 1;
    this.rates = Float64Array.from({ length }, (_, i) => Math.exp(this.lowest + i * step));
    const logScale = Math.log(step * theta0) - gammaln(1 - alpha0);
    this.pool = this.rates.map((rate) => Math.exp(logScale - alpha0 * Math.log(rate) - rate));
    this.pool[0] /= -Math.expm1((alpha0 - 1) * step);
  }

  /** Shares a rate between the node below it and the next, so that its mean is kept. */
  locate(logRate: number): Place {
    const { rates } = this;
    const rate = exp(logRate);
    const node = Math.min(Math.floor((logRate - this.lowest) / this.step), rates.length - 2);
    if (node < 0) return { node: 0, lower: rate / rates[0], upper: 0 };
    const upper = (rate - rates[node]) / (rates[node + 1] - rates[node]);
    return { node, lower: 1 - upper, upper };
  }

  add(into: RateWeights, logRate: number, weight = 1): void {
    const { node, lower, upper } = this.locate(logRate);
    into[node] += weight * lower;
    into[node + 1] += weight * upper;
  }

  /** f at any rate from its values at the nodes, by the same rule. */
  valueAt(values: Float64Array, logRate: number): number {
    const { node, lower, upper } = this.locate(logRate);
    return lower * values[node] + upper * values[node + 1];
  }

  /** The prior of H = Gε, with ε ~ Gamma(a, rate a), for any G. */
  habitatPrior(logGlobal: number, into = new Float64Array(this.rates.length)): RateWeights {
    const globalRate = Math.exp(logGlobal);
    for (let i = 1; i < into.length; i++) {
      into[i] = this.factorWeight(
        this.lowest + i * this.step - logGlobal,
        this.rates[i] / globalRate,
      );
    }
    into[0] = 0;
    into[0] = this.leftTail(globalRate, () => dot(into, this.rates));
    return into;
  }

  /** E[f(H) | G] for G at each node, from f at the first nodes; it is 0 at the others. */
  meansGivenGlobal(values: Float64Array): Float64Array {
    const { byGap, tails } = this.factors;
    const means = slide(values, 1, byGap, tails.length);
    addInto(means, tails, values[0]);
    return means;
  }

  /** The rates H, on so many of the first nodes, of species with these global rates. */
  spread(globalRates: RateWeights, nodes: number): RateWeights {
    const { reversed, tails } = this.factors;
    const rates = slide(globalRates, 0, reversed, nodes);
    rates[0] = dot(globalRates, tails);
    return rates;
  }

  private get factors(): Factors {
    if (this.madeFactors) return this.madeFactors;
    const { rates } = this;
    const zero = rates.length + 3;
    const values = Float64Array.from({ length: 2 * zero + 1 }, (_, i) =>
      this.factorWeight((i - zero) * this.step),
    );
    const [byGap, reversed] = [values, values.toReversed()].map((own) => {
      return { values: own, zero, last: own.findLastIndex(Boolean) };
    });
    const means = slide(rates, 1, byGap, rates.length);
    const tails = rates.map((rate, node) => this.leftTail(rate, () => means[node]));
    return (this.madeFactors = { byGap, reversed, tails });
  }

  private factorWeight(logFactor: number, factor = exp(logFactor)): number {
    const log = this.logHeight + this.shape * (logFactor - factor);
    return log < -700 ? 0 : exp(log);
  }

  /** The first node's weight. Far below G the weights fall geometrically; nearer, it holds what the others' mean lacks of G. */
  private leftTail(globalRate: number, meanOfOthers: () => number): number {
    const { rates, shape, step } = this;
    return globalRate > 1e3 * shape * rates[0]
      ? this.factorWeight(Math.log(rates[0] / globalRate)) / -Math.expm1(-(shape + 1) * step)
      : Math.max(0, globalRate - meanOfOthers()) / rates[0];
  }
}
