// The chance that a species is reported at all, and the expected number of those that are.
import { SLOTS } from '../../marginal/kernels/engine.js';
import { NODES } from '../kernels/grid.js';
import { answer, complexExpm1Over, complexRise, missWeights, TOTALS_WIDTH } from './totals.js';
import { exp, log } from '../../../numeric/quick.js';

/** What a chain's habitats amount to. */
export interface Setting {
  /** Per habitat: κ_k, then its table of zeros or its exponents. */
  summaries: Float64Array[];
  /** Σ_k log A_k at the nodes. */
  logAbsent: Float64Array;
  rates: Float64Array;
  shape: number;
  /** Only so many nodes matter. */
  nodes: number;
}

/** The pool at some α₀, with every global rate times e^shift and every κ_j over it. */
export interface Pool {
  alpha0: number;
  shift: number;
  weights: Float64Array;
  nodes: number;
}

export interface Reports {
  reset(setting: Setting): void;
  setChances(chances: Float64Array): void;
  /** The expected number of reported species, over θ₀. */
  reach(pool: Pool): number;
  /** The same with one habitat changed, which `slot` remembers. `logAbsent` is the changed sum. */
  trial(
    pool: Pool,
    habitat: number,
    summary: Float64Array,
    logAbsent: Float64Array,
    slot: number,
  ): number;
  take(slot: number): void;
}

/** Under `none` and `cell`, a species is reported unless it is absent from every habitat. */
export class CellReports implements Reports {
  private logAbsent: Float64Array = new Float64Array(NODES);

  reset({ logAbsent }: Setting): void {
    this.logAbsent = logAbsent;
  }

  setChances(): void {}

  reach({ weights, nodes }: Pool, logAbsent = this.logAbsent): number {
    let sum = 0;
    for (let i = 0; i < nodes; i++) {
      sum += logAbsent[i] < -36 ? weights[i] : weights[i] * (1 - exp(logAbsent[i]));
    }
    return sum;
  }

  trial(pool: Pool, _: number, __: Float64Array, logAbsent: Float64Array): number {
    return this.reach(pool, logAbsent);
  }

  take(): void {}
}

/** Under `total` without habitats, Ψ₀ has a closed form at each point of the circle. */
export class TotalReports implements Reports {
  private omega: Float64Array = new Float64Array();
  private summary: Float64Array = new Float64Array();

  reset({ summaries }: Setting): void {
    [this.summary] = summaries;
  }

  setChances(chances: Float64Array): void {
    this.omega = missWeights(chances);
  }

  reach({ alpha0, shift }: Pool, summary = this.summary): number {
    const factor = exp(-shift);
    let sum = 0;
    for (let i = 0; i < TOTALS_WIDTH; i += 2) {
      complexRise(alpha0, factor * summary[1 + i], factor * summary[2 + i]);
      sum += this.omega[i] * answer[0] - this.omega[i + 1] * answer[1];
    }
    return sum;
  }

  trial(pool: Pool, _: number, summary: Float64Array): number {
    return this.reach(pool, summary);
  }

  take(): void {}
}

/** Within this reach of 1, six terms of the binomial series give a power to 10⁻⁷; three do within a thirtieth of it. */
const REACH_OF_SERIES = 0.1;
const terms = new Float64Array(6);

/** Under `total` with habitats: the generating function Π_k (1 + G u_k(z) / a)^(−a) at each node. */
export class HabitatTotalReports implements Reports {
  private setting!: Setting;
  private chances?: Float64Array;
  private omega: Float64Array = new Float64Array();
  /** By node and point. The first is the present one, and the others belong to the slots. */
  private readonly functions = Array.from(
    { length: SLOTS },
    () => new Float64Array(NODES * TOTALS_WIDTH),
  );

  setChances(chances: Float64Array): void {
    if (chances !== this.chances) this.omega = missWeights(chances);
    this.chances = chances;
  }

  reset(setting: Setting): void {
    const { summaries, rates, shape, nodes } = (this.setting = setting);
    const [values] = this.functions;
    for (let node = 0, at = 0; node < nodes; node++) {
      const factor = rates[node] / shape;
      for (let i = 0; i < TOTALS_WIDTH; i += 2, at += 2) {
        // Every factor turns the product clockwise by less than a right angle.
        let x = 1;
        let y = 0;
        let logSize = 0;
        let turns = 0;
        for (const summary of summaries) {
          const u = 1 + factor * summary[1 + i];
          const v = factor * summary[2 + i];
          const next = x * v + y * u;
          if (y <= 0 && next > 0 && x < 0) turns++;
          x = x * u - y * v;
          y = next;
          if (Math.abs(x) + Math.abs(y) < 1e100) continue;
          x /= 1e100;
          y /= 1e100;
          logSize += log(1e100);
        }
        const angle = Math.atan2(y, x) - 2 * Math.PI * turns;
        complexExpm1Over(-shape, logSize + 0.5 * log(x * x + y * y), angle);
        values[at] = 1 - shape * answer[0];
        values[at + 1] = -shape * answer[1];
      }
    }
  }

  reach({ weights, nodes }: Pool, values = this.functions[0]): number {
    const { omega } = this;
    let sum = 0;
    for (let node = 0, at = 0; node < Math.min(nodes, this.setting.nodes); node++) {
      let missed = 0;
      for (let i = 0; i < TOTALS_WIDTH; i += 2, at += 2) {
        missed += omega[i] * values[at] - omega[i + 1] * values[at + 1];
      }
      sum += weights[node] * (1 - missed);
    }
    return sum;
  }

  trial(pool: Pool, habitat: number, summary: Float64Array, _: Float64Array, slot: number): number {
    const { summaries, rates, shape } = this.setting;
    const old = summaries[habitat];
    const [values, next] = [this.functions[0], this.functions[slot]];
    for (let n = 0; n < terms.length; n++) terms[n] = (-n - shape) / (n + 1);
    const reach = (REACH_OF_SERIES / Math.max(shape, 1)) ** 2;
    for (let node = 0, at = 0; node < pool.nodes; node++) {
      const base = shape / rates[node];
      for (let i = 1; i < TOTALS_WIDTH; i += 2, at += 2) {
        // The habitat's factor changes by (1 + x + iy)^(−a).
        const u = base + old[i];
        const v = old[i + 1];
        const du = summary[i] - old[i];
        const dv = summary[i + 1] - v;
        const size = 1 / (u * u + v * v);
        const x = (du * u + dv * v) * size;
        const y = (dv * u - du * v) * size;
        let real = 1;
        let imaginary = 0;
        const share = (x * x + y * y) / reach;
        if (share < 1) {
          for (let n = share < 1e-3 ? 2 : 5; n >= 0; n--) {
            const held = terms[n] * (real * y + imaginary * x);
            real = 1 + terms[n] * (real * x - imaginary * y);
            imaginary = held;
          }
        } else {
          complexRise(-shape, x, y);
          real -= shape * answer[0];
          imaginary -= shape * answer[1];
        }
        next[at] = values[at] * real - values[at + 1] * imaginary;
        next[at + 1] = values[at] * imaginary + values[at + 1] * real;
      }
    }
    return this.reach(pool, next);
  }

  take(slot: number): void {
    const { functions } = this;
    [functions[0], functions[slot]] = [functions[slot], functions[0]];
  }
}
