// y = Xβ + a normal intercept for each subject + noise, by restricted maximum likelihood.
//
// The covariance of a subject's n values has the eigenvalue σ² + nτ² along their mean, and σ² across
// it. So the data fall into strata, one within subjects and one for each n, and enter only by their
// cross-products. With every sample its own subject there is one stratum: least squares.
import { cholesky, solveUpper } from '../../numeric/linear.js';
import { subjectMeans, withinPart, type Subjects } from './basis.js';

interface Stratum {
  /** The n of its eigenvalue. */
  size: number;
  dimensions: number;
  /** The lower triangle of ZᵀZ, for Z = [X y]. */
  products: Float64Array;
}

/** τ² between subjects, and σ² within them. */
export type Variances = readonly [between: number, within: number];

const LOG_RATIOS = { least: -14, most: 20, step: 1 };
const GOLDEN = (Math.sqrt(5) - 1) / 2;

function stratify(columns: readonly Float64Array[], subjects: Subjects): Stratum[] {
  const width = columns.length;
  const strata = new Map<number, Stratum>();
  const add = (size: number, dimensions: number, row: number[]) => {
    const stratum = strata.get(size) ?? {
      size,
      dimensions: 0,
      products: new Float64Array(width * width),
    };
    stratum.dimensions += dimensions;
    for (let a = 0; a < width; a++) {
      for (let b = 0; b <= a; b++) stratum.products[a * width + b] += row[a] * row[b];
    }
    strata.set(size, stratum);
  };
  const means = columns.map((column) => subjectMeans(column, subjects));
  const deviations = columns.map((column) => withinPart(column, subjects));
  subjects.forEach((places, s) => {
    const n = places.length;
    const scaledMeans = means.map((values) => Math.sqrt(n) * values[s]);
    add(n, 1, scaledMeans);
    if (n === 1) return;
    const rows = places.map((i) => deviations.map((values) => values[i]));
    rows.forEach((row, k) => add(0, Number(k > 0), row));
  });
  return [...strata.values()];
}

/** Where a function with one dip between two points is least. */
function goldenSection(cost: (x: number) => number, low: number, high: number): number {
  while (high - low > 1e-7) {
    const [left, right] = [high - GOLDEN * (high - low), low + GOLDEN * (high - low)];
    if (cost(left) < cost(right)) high = right;
    else low = left;
  }
  return (low + high) / 2;
}

export class Reml {
  /** The samples less the coefficients. */
  readonly freedom: number;
  private readonly strata: Stratum[];
  private readonly size: number;

  /** `matrix` includes the intercept. */
  constructor(matrix: readonly Float64Array[], response: Float64Array, subjects: Subjects) {
    this.size = matrix.length;
    this.freedom = response.length - matrix.length;
    this.strata = stratify([...matrix, response], subjects);
  }

  /** Generalised least squares. `factor` is the Cholesky factor of XᵀV⁻¹X. */
  solve([between, within]: Variances) {
    const { size } = this;
    const width = size + 1;
    const whole = new Float64Array(width * width);
    let logDeterminants = 0;
    for (const { size: n, dimensions, products } of this.strata) {
      const eigenvalue = within + n * between;
      logDeterminants += dimensions * Math.log(eigenvalue);
      products.forEach((value, i) => (whole[i] += value / eigenvalue));
    }
    // The last row of the factor holds L⁻¹XᵀV⁻¹y, and the root of the weighted squared residuals.
    cholesky(whole, width, 1e-14);
    const factor = new Float64Array(size * size);
    for (let k = 0; k < size; k++) {
      factor.set(whole.subarray(k * width, k * width + size), k * size);
      logDeterminants += 2 * Math.log(factor[k * size + k]);
    }
    const coefficients = solveUpper(factor, whole.slice(size * width, size * width + size));
    return { factor, coefficients, logDeterminants, squares: whole[width * width - 1] ** 2 };
  }

  /** −2 log of the restricted likelihood, up to a constant. */
  deviance(variances: Variances): number {
    const { logDeterminants, squares } = this.solve(variances);
    return logDeterminants + squares;
  }

  /** Given τ²/σ², the best σ² has a closed form, which leaves a search along one line. */
  estimate(): Variances {
    const given = (ratio: number): Variances => {
      const within = this.solve([ratio, 1]).squares / this.freedom;
      return [ratio * within, within];
    };
    if (this.strata.length === 1) return given(0);
    const cost = (logRatio: number) => this.deviance(given(Math.exp(logRatio)));
    const { least, most, step } = LOG_RATIOS;
    const costs = Array.from({ length: (most - least) / step + 1 }, (_, i) =>
      cost(least + i * step),
    );
    const best = least + step * costs.indexOf(Math.min(...costs));
    return given(best <= least ? 0 : Math.exp(goldenSection(cost, best - step, best + step)));
  }
}
