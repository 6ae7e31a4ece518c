// A_k(G): the chance that a species of global rate G has no reported read in habitat k.
import { NODES, STEP } from '../kernels/grid.js';
import { exp, log, log1p } from '../../../numeric/quick.js';
import { slidingDots, type Kernel } from '../../../numeric/sliding.js';

/** A habitat's zeros are linear in H until log Π Z_j has fallen this far. */
const LINEAR_UNTIL = -2e-3;
const LEAST_LOG_MASS = -41;

/** The place in a summary of the log of the factor by which its rates have grown since it was made. */
export const OFFSET = 1 + NODES;

/** Gaps between two nodes run from 1 − NODES to NODES − 1; the law of ε is kept from further left. */
const ZERO_GAP = NODES + 24;
const GAPS = ZERO_GAP + NODES;
const FACTORS = Float64Array.from({ length: GAPS }, (_, i) => exp(STEP * (i - ZERO_GAP)));

/** Works out log A_k at the nodes from a habitat's κ_k and its table of log Π Z_j + Hκ_k. */
export class Absence {
  /** G, or H, at the nodes. */
  readonly rates = new Float64Array(NODES);
  private shape = NaN;
  /** The shape and the offset that the masses are for. */
  private readonly spreadFor = [NaN, NaN];
  /** The law of ε on the gaps; and its mass and mean below each gap. */
  private readonly law: Kernel = { values: new Float64Array(GAPS), zero: ZERO_GAP, last: 0 };
  private readonly massBelow = new Float64Array(GAPS);
  private readonly meanBelow = new Float64Array(GAPS);
  private readonly zeros = new Float64Array(NODES);

  constructor(private readonly filtersCells: boolean) {}

  /** `shape` is infinite without habitats. */
  set(origin: number, shape: number): void {
    const first = exp(origin);
    for (let i = 0; i < NODES; i++) this.rates[i] = first * FACTORS[ZERO_GAP + i];
    this.shape = shape;
  }

  /** `summary` holds κ_k, the table and its offset. Fills the first `nodes` places of `out`. */
  tabulate(summary: Float64Array, nodes: number, out: Float64Array): void {
    const { rates, shape, filtersCells } = this;
    const kappa = summary[0];
    if (shape === Infinity) {
      for (let i = 0; i < nodes; i++)
        out[i] = (filtersCells ? summary[1 + i] : 0) - kappa * rates[i];
    } else if (filtersCells) {
      this.integrate(summary, nodes, out);
    } else {
      for (let i = 0; i < nodes; i++) out[i] = -shape * log1p((kappa * rates[i]) / shape);
    }
  }

  /** E Π Z_j(Gε), by the trapezoid rule in log H. */
  private integrate(summary: Float64Array, nodes: number, out: Float64Array): void {
    const { rates, zeros, massBelow, meanBelow } = this;
    const offset = summary[OFFSET];
    if (this.spreadFor[0] !== this.shape || this.spreadFor[1] !== offset)
      this.spread(this.shape, offset);
    const kappa = summary[0];
    let first = 0;
    while (first < NODES - 1 && summary[2 + first] - kappa * rates[first + 1] > LINEAR_UNTIL)
      first++;
    // The integrand is at worst a gamma's density in −log Π Z_j, and ends where that does.
    const least = -20 - 4 * this.shape;
    let end = first;
    for (; end < NODES; end++) {
      const logZero = summary[1 + end] - kappa * rates[end];
      if (logZero < least) break;
      zeros[end] = exp(logZero);
    }
    const slope = summary[1 + first] / rates[first] - kappa;
    slidingDots(zeros, first, end, this.law, out, nodes);
    for (let g = 0, at = ZERO_GAP + first; g < nodes; g++, at--) {
      const sum = out[g] + massBelow[at] + slope * rates[g] * meanBelow[at];
      out[g] = log(Math.max(sum, 1e-300));
    }
  }

  /** The gaps are coarse for a large shape, so the rate is adjusted until ε has mean 1 on them. */
  private spread(shape: number, offset: number): void {
    const { law, massBelow, meanBelow } = this;
    const masses = law.values;
    const stretch = exp(offset);
    [this.spreadFor[0], this.spreadFor[1]] = [shape, offset];
    for (let round = 0, rate = stretch; round < (shape > 8 ? 4 : 1); round++) {
      let end = 0;
      for (; end < GAPS; end++) {
        const logMass = shape * (STEP * (end - ZERO_GAP) + offset + 1 - rate * FACTORS[end]);
        if (logMass < LEAST_LOG_MASS && rate * FACTORS[end] > 1) break;
        masses[end] = exp(logMass);
      }
      law.last = end - 1;
      masses.fill(0, end);
      let mass = masses[0] / Math.expm1(shape * STEP);
      let mean = 0;
      for (let i = 0; i < GAPS; i++) {
        massBelow[i] = mass;
        meanBelow[i] = mean;
        if (i >= end) continue;
        mass += masses[i];
        mean += masses[i] * FACTORS[i];
      }
      const share = 1 / mass;
      for (let i = 0; i < GAPS; i++) {
        masses[i] *= share;
        massBelow[i] *= share;
        meanBelow[i] *= share;
      }
      rate *= stretch * mean * share;
    }
  }
}
