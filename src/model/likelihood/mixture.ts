// The mean of a function over a habitat's rate, H ~ Gamma(a, a/G), for many global rates G.
import gammaln from '@stdlib/math-base-special-gammaln';
import { remembered, type OfLogRate } from './lattice.js';
import { isCoarse, geometricRest } from './quadrature.js';

/** Where the function matters most, and a step in log H that resolves it there. */
export interface Focus {
  centre: number;
  step: number;
}

const MAX_HALVINGS = 8;
const LOG_LIGHT = -11;
const STRAIGHT = 1e-6;

/**
 * A trapezoid rule in log H. Its nodes do not depend on G, so the function is computed once at
 * each; the rule climbs to the largest term and sums outwards from there.
 */
export class GammaMixture {
  private readonly logConstant: number;
  private readonly centre: number;
  private step: number;
  private halvings = 0;
  private mode = 0;
  private nodes: { logValue: (node: number) => number; rate: (node: number) => number };

  /** `leftSlope` is the limit of the slope of `logFunction` at −∞. */
  constructor(
    private readonly logFunction: OfLogRate,
    private readonly leftSlope: number,
    private readonly shape: number,
    { centre, step }: Focus,
  ) {
    this.logConstant = shape * Math.log(shape) - gammaln(shape);
    this.centre = centre;
    // Precisions add.
    this.step = 1 / Math.sqrt(1 / step ** 2 + shape);
    this.nodes = this.layNodes();
  }

  logMean(logGlobalRate: number): number {
    const { shape, step, centre } = this;
    const { logValue, rate } = this.nodes;
    const decay = shape * Math.exp(-logGlobalRate);
    const term = (i: number) => logValue(i) + shape * step * i - decay * rate(i);
    while (term(this.mode + 1) > term(this.mode)) this.mode++;
    while (term(this.mode - 1) > term(this.mode)) this.mode--;

    const top = term(this.mode);
    let sum = 1;
    let coarse = false;
    for (const side of [1, -1]) {
      const limit = side > 0 ? -Infinity : -(this.leftSlope + shape) * step;
      let [before, inner] = [term(this.mode - side) - top, 0];
      for (let i = this.mode + side; ; i += side) {
        const outer = term(i) - top;
        const weight = Math.exp(outer);
        sum += weight;
        coarse ||= isCoarse(inner, before - 2 * inner + outer);
        if (!(weight > 0)) break;
        // A tail that is light, or has reached its last slope, is a geometric series.
        const isLight = outer < LOG_LIGHT && outer < inner;
        if (isLight || Math.abs((outer - inner) / limit - 1) < STRAIGHT) {
          sum += weight * geometricRest(outer - inner);
          break;
        }
        before = inner;
        inner = outer;
      }
    }
    if (coarse && this.halvings++ < MAX_HALVINGS) {
      this.step /= 2;
      this.mode *= 2;
      this.nodes = this.layNodes();
      return this.logMean(logGlobalRate);
    }
    return this.logConstant + shape * (centre - logGlobalRate) + top + Math.log(step * sum);
  }

  private layNodes() {
    const { centre, step, logFunction } = this;
    return {
      logValue: remembered((i) => logFunction(centre + i * step)),
      rate: remembered((i) => Math.exp(centre + i * step)),
    };
  }
}
