// A_k(G): the chance that a species of global rate G has no reported read in habitat k.
import { NODES, STEP } from '../kernels/grid.js';

/** A habitat's zeros are linear in H until log Π Z_j has fallen this far, and impossible beyond. */
const LINEAR_UNTIL = -2e-3;
const IMPOSSIBLE_BELOW = -150;

/** Gaps between two nodes run from 1 − NODES to NODES − 1; the law of ε is kept from further left. */
const ZERO_GAP = NODES + 24;
const GAPS = ZERO_GAP + NODES;
const FACTORS = Float64Array.from({ length: GAPS }, (_, i) => Math.exp(STEP * (i - ZERO_GAP)));

/** Works out log A_k at the nodes from a habitat's κ_k and its table of log Π Z_j + Hκ_k. */
export class Absence {
  /** G, or H, at the nodes. */
  readonly rates = new Float64Array(NODES);
  private shape = NaN;
  /** The law of ε on the gaps; and its mass and mean below each gap. */
  private readonly masses = new Float64Array(GAPS);
  private readonly massBelow = new Float64Array(GAPS);
  private readonly meanBelow = new Float64Array(GAPS);
  private lastGap = 0;
  private readonly zeros = new Float64Array(NODES);

  constructor(private readonly filtersCells: boolean) {}

  /** `shape` is infinite without habitats. */
  set(origin: number, shape: number): void {
    const first = Math.exp(origin);
    for (let i = 0; i < NODES; i++) this.rates[i] = first * FACTORS[ZERO_GAP + i];
    if (shape !== this.shape && shape < Infinity && this.filtersCells) this.spread(shape);
    this.shape = shape;
  }

  /** `summary` holds κ_k and then the table. Fills the first `nodes` places of `out`. */
  tabulate(summary: Float64Array, nodes: number, out: Float64Array): void {
    const { rates, shape, filtersCells } = this;
    const kappa = summary[0];
    if (shape === Infinity) {
      for (let i = 0; i < nodes; i++)
        out[i] = (filtersCells ? summary[1 + i] : 0) - kappa * rates[i];
    } else if (filtersCells) {
      this.integrate(summary, nodes, out);
    } else {
      for (let i = 0; i < nodes; i++) out[i] = -shape * Math.log1p((kappa * rates[i]) / shape);
    }
  }

  /** E Π Z_j(Gε), by the trapezoid rule in log H. */
  private integrate(summary: Float64Array, nodes: number, out: Float64Array): void {
    const { rates, zeros, masses, massBelow, meanBelow } = this;
    const logZero = (i: number) => summary[1 + i] - summary[0] * rates[i];
    let first = 0;
    while (first < NODES - 1 && logZero(first + 1) > LINEAR_UNTIL) first++;
    let end = first;
    for (; end < NODES && logZero(end) > IMPOSSIBLE_BELOW; end++)
      zeros[end] = Math.exp(logZero(end));
    const slope = logZero(first) / rates[first];
    for (let g = 0; g < nodes; g++) {
      const gap = ZERO_GAP - g;
      let sum = massBelow[gap + first] + slope * rates[g] * meanBelow[gap + first];
      const last = Math.min(end, this.lastGap - gap + 1);
      for (let i = first; i < last; i++) sum += masses[gap + i] * zeros[i];
      out[g] = Math.log(Math.max(sum, 1e-300));
    }
  }

  /** The gaps are coarse for a large shape, so the rate is adjusted until ε has mean 1 on them. */
  private spread(shape: number): void {
    const { masses, massBelow, meanBelow } = this;
    for (let round = 0, rate = 1; round < (shape > 8 ? 4 : 1); round++) {
      for (let i = 0; i < GAPS; i++) {
        masses[i] = Math.exp(shape * (STEP * (i - ZERO_GAP) - rate * (FACTORS[i] - 1)));
        if (masses[i] > 1e-18) this.lastGap = i;
      }
      let mass = masses[0] / Math.expm1(shape * STEP);
      let mean = 0;
      for (let i = 0; i < GAPS; i++) {
        [massBelow[i], meanBelow[i]] = [mass, mean];
        mass += masses[i];
        mean += masses[i] * FACTORS[i];
      }
      for (const sums of [masses, massBelow, meanBelow])
        sums.forEach((x, i) => (sums[i] = x / mass));
      rate *= mean / mass;
    }
  }
}
