// Tests and intervals for one value per sample. With subjects, the degrees of freedom are
// Satterthwaite's, and Fai and Cornelius's (1996) for a term of several columns.
import { EigenvalueDecomposition } from 'ml-matrix';
import { centred } from '../../formula/standardise.js';
import { dot, solveLower } from '../../numeric/linear.js';
import { mean, sum } from '../../numeric/summary.js';
import { fisherTail, studentSummary } from '../student.js';
import type { Basis, Subjects } from './basis.js';
import type { ModelTerm } from './model.js';
import { Reml, type Variances } from './reml.js';

/** The step of the differences, as a share of a variance. */
const STEP = 1e-3;

/** Weights on the intercept and on the centred columns. */
type Weights = Float64Array;

function varianceOf(weights: Weights, factor: Float64Array): number {
  const whitened = solveLower(factor, weights.slice());
  return dot(whitened, whitened);
}

/** For a contrast of variance v: 2v² / var(v), where the variances have twice the inverse Hessian. */
function satterthwaite(reml: Reml, variances: Variances, samples: number) {
  const [between, within] = variances;
  if (!(between > 0)) return () => reml.freedom;
  const moved = (a: number, b: number): Variances => [
    between + a * STEP * (between + within / samples),
    within + b * STEP * within,
  ];
  const at = (a: number, b: number) => reml.deviance(moved(a, b));
  const aa = at(1, 0) - 2 * at(0, 0) + at(-1, 0);
  const bb = at(0, 1) - 2 * at(0, 0) + at(0, -1);
  const ab = (at(1, 1) - at(1, -1) - at(-1, 1) + at(-1, -1)) / 4;
  const factors = [moved(0, 0), moved(1, 0), moved(-1, 0), moved(0, 1), moved(0, -1)].map(
    (point) => reml.solve(point).factor,
  );
  return (weights: Weights) => {
    const [v, ...near] = factors.map((factor) => varianceOf(weights, factor));
    const [a, b] = [(near[0] - near[1]) / 2, (near[2] - near[3]) / 2];
    const freedom = (v * v * (aa * bb - ab * ab)) / (a * a * bb - 2 * a * b * ab + b * b * aa);
    return freedom > 1 ? freedom : 1;
  };
}

/** The denominator's degrees of freedom for which F has the mean of the squared t's. */
function jointFreedom(freedoms: number[]): number {
  if (Math.max(...freedoms) - Math.min(...freedoms) < 1e-8) return freedoms[0];
  if (freedoms.some((freedom) => freedom <= 2)) return 2;
  const expected = sum(freedoms.map((freedom) => freedom / (freedom - 2)));
  return (2 * expected) / (expected - freedoms.length);
}

export class Regression {
  private readonly columns: Float64Array[];
  private readonly response: Float64Array;
  private readonly coefficients: Float64Array;
  private readonly factor: Float64Array;
  private readonly freedomOf: (weights: Weights) => number;

  /** The columns of `matrix` are centred. */
  constructor(matrix: readonly Float64Array[], values: Float64Array, subjects: Subjects) {
    this.columns = [values.map(() => 1), ...matrix];
    this.response = centred(values);
    const reml = new Reml(this.columns, this.response, subjects);
    const variances = reml.estimate();
    ({ coefficients: this.coefficients, factor: this.factor } = reml.solve(variances));
    this.coefficients[0] += mean(values);
    this.freedomOf = satterthwaite(reml, variances, values.length);
  }

  contrast(weights: Weights) {
    const sd = Math.sqrt(varianceOf(weights, this.factor));
    return studentSummary(dot(weights, this.coefficients), sd, this.freedomOf(weights));
  }

  coefficient(column: number) {
    return this.contrast(this.picking(column));
  }

  /** Whether the mean has any part along what a term adds to the others. */
  test(term: ModelTerm) {
    const { own } = term;
    const parts = this.uncorrelated(this.hypothesis(term));
    const squares = parts.map((w) => dot(w, this.coefficients) ** 2 / varianceOf(w, this.factor));
    const statistic = mean(squares);
    const freedom = jointFreedom(parts.map(this.freedomOf));
    return {
      statistic,
      residual_df: freedom,
      r_squared: this.shareAlong(own),
      p_value: fisherTail(statistic, own.length, freedom),
    };
  }

  /** The share of the fitted values, beside the residuals. For least squares it is the usual R². */
  private shareAlong(own: Basis): number {
    const [slopes, matrix] = [this.coefficients.subarray(1), this.columns.slice(1)];
    const fitted = this.response.map((_, i) => sum(matrix.map((x, k) => slopes[k] * x[i])));
    const residuals = this.response.map((y, i) => y - fitted[i]);
    const explained = sum(own.map((vector) => dot(vector, fitted) ** 2));
    return explained / (dot(fitted, fitted) + dot(residuals, residuals));
  }

  private picking(column: number): Weights {
    return this.coefficients.map((_, k) => Number(k === column + 1));
  }

  /** A term's coefficients, with a share of those of any interactions that contain it. */
  private hypothesis({ own, others, columns }: ModelTerm): Weights[] {
    if (others.length + own.length === this.columns.length)
      return columns.map((k) => this.picking(k));
    return own.map((vector, k) => {
      const overlaps = Float64Array.from(this.columns, (column) => dot(vector, column)).fill(
        0,
        0,
        1,
      );
      return overlaps.map((overlap) => overlap / overlaps[columns[k] + 1]);
    });
  }

  /** The principal components of some contrasts. */
  private uncorrelated(rows: Weights[]): Weights[] {
    const whitened = rows.map((row) => solveLower(this.factor, row.slice()));
    const covariance = whitened.map((a) => whitened.map((b) => dot(a, b)));
    // A measure that is the same in every sample has no variance to take apart.
    if (!covariance.flat().every(Number.isFinite)) return rows;
    const axes = new EigenvalueDecomposition(covariance, { assumeSymmetric: true });
    return rows.map((_, axis) => {
      const loadings = axes.eigenvectorMatrix.getColumn(axis);
      return rows[0].map((_, k) => sum(rows.map((row, m) => loadings[m] * row[k])));
    });
  }
}
