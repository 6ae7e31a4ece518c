// The chance that a species is reported at all, and the expected number of those that are.
import { NODES } from '../kernels/grid.js';
import { answer, complexRise, missWeights, TOTALS_WIDTH } from './totals.js';
import { exp } from '../../../numeric/quick.js';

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
  /** The same with one habitat changed; `logAbsent` is the changed sum. The setting may then take that change. */
  trial(pool: Pool, habitat: number, summary: Float64Array, logAbsent: Float64Array): number;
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
}
