// Integrals over a species' rates, by the trapezoid rule on evenly spaced log rates.
import gammaln from '@stdlib/math-base-special-gammaln';
import type { Hyperparameters } from './parameters.js';
import { dot } from '../numeric/linear.js';
import { exp } from '../numeric/quick.js';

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

export class RateGrid {
  readonly rates: Float64Array;
  /** τ₀: the global rates of all species, seen or not. */
  readonly pool: RateWeights;
  private readonly lowest: number;
  private readonly step: number;
  private readonly shape: number;
  private readonly logHeight: number;
  private readonly factorRows: RateWeights[] = [];
  private factorByGap: Float64Array | undefined;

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
    return this.withLeftTail(into, globalRate);
  }

  /** The same for G at a node. */
  habitatPriorAt(node: number): RateWeights {
    const { length } = this.rates;
    this.factorByGap ??= Float64Array.from({ length: 2 * length }, (_, i) =>
      this.factorWeight((i - length) * this.step),
    );
    return (this.factorRows[node] ??= this.withLeftTail(
      this.factorByGap.slice(length - node, 2 * length - node),
      this.rates[node],
    ));
  }

  private factorWeight(logFactor: number, factor = Math.exp(logFactor)): number {
    const log = this.logHeight + this.shape * (logFactor - factor);
    return log < -700 ? 0 : exp(log);
  }

  /** Far below G the weights fall geometrically. Nearer, the tail holds what the mean G lacks. */
  private withLeftTail(weights: RateWeights, globalRate: number): RateWeights {
    const { rates, shape, step } = this;
    weights[0] = 0;
    weights[0] =
      globalRate > 1e3 * shape * rates[0]
        ? this.factorWeight(Math.log(rates[0] / globalRate)) / -Math.expm1(-(shape + 1) * step)
        : Math.max(0, globalRate - dot(weights, rates)) / rates[0];
    return weights;
  }
}
