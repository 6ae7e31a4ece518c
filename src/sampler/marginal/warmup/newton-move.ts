// One damped Newton step in up to three coordinates, by finite differences.
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { embed } from './matrices.js';

/** The longest finite difference and the longest move, along any coordinate. */
const LONGEST_DIFFERENCE = 1;
const LONGEST_MOVE = 2;

/** Shares of the Newton step that are tried. */
export const LINE_SEARCH = [1, 0.35, 0.1];

/**
 * Per chain and group, a 3 × 3 matrix whose columns are the finite differences. They follow the
 * curvature until each is one conditional sd long, which keeps f32's noise out of the Hessian.
 */
export function startingBases(axes: readonly number[], count: number): Float64Array {
  const basis = embed(Matrix.eye(axes.length).mul(0.1), axes);
  return Float64Array.from({ length: 9 * count }, (_, i) => basis[i % 9]);
}

/** ±e_i for each i, then e_i + e_k for each i < k. */
export function stencil(dimensions: number): number[][] {
  const units = Matrix.eye(dimensions).to2DArray();
  const pairs = units.flatMap((a, i) => units.slice(i + 1).map((b) => a.map((x, k) => x + b[k])));
  return [...units.flatMap((unit) => [unit, unit.map((x) => -x)]), ...pairs];
}

function shorten(matrix: Matrix, longest: number): Matrix {
  for (let column = 0; column < matrix.columns; column++) {
    const length = Math.max(...matrix.getColumn(column).map(Math.abs));
    if (length > longest) matrix.mulColumn(column, longest / length);
  }
  return matrix;
}

/** The Newton move and the next basis, from the objective's rises at the stencil's points. */
export function newtonMove(basis: Matrix, rises: number[]): { move: number[]; basis: Matrix } {
  const size = basis.rows;
  const gradient = new Matrix(size, 1);
  const curvature = new Matrix(size, size);
  for (let i = 0, pair = 2 * size; i < size; i++) {
    gradient.set(i, 0, (rises[2 * i] - rises[2 * i + 1]) / 2);
    curvature.set(i, i, -rises[2 * i] - rises[2 * i + 1]);
    for (let k = i + 1; k < size; k++) {
      const mixed = rises[2 * i] + rises[2 * k] - rises[pair++];
      curvature.set(i, k, mixed).set(k, i, mixed);
    }
  }
  // Absolute eigenvalues climb out of a saddle; the bounds limit how fast the basis changes.
  const eigen = new EigenvalueDecomposition(curvature, { assumeSymmetric: true });
  const sds = eigen.realEigenvalues.map((value) => Math.max(Math.abs(value), 1 / 16) ** -0.5);
  const whitening = eigen.eigenvectorMatrix.mmul(Matrix.diag(sds));
  const next = basis.mmul(whitening);
  const move = shorten(next.mmul(whitening.transpose().mmul(gradient)), LONGEST_MOVE);
  const limited = eigen.eigenvectorMatrix.mmul(Matrix.diag(sds.map((sd) => Math.max(sd, 0.1))));
  return { move: move.getColumn(0), basis: shorten(basis.mmul(limited), LONGEST_DIFFERENCE) };
}
