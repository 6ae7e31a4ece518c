// Small dense algebra on flat arrays, row by row. These run once per species and move, where a
// matrix library's allocations would cost more than the arithmetic; shaders/effects/move.wgsl
// has their twins.

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/**
 * Overwrites the lower triangle of a symmetric matrix with its Cholesky factor L. No pivot falls
 * below `floor` times its diagonal entry, so rounding cannot break a nearly singular matrix.
 */
export function cholesky(matrix: Float64Array, size: number, floor: number): void {
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      const entry = matrix[i * size + j];
      let rest = entry;
      for (let k = 0; k < j; k++) rest -= matrix[i * size + k] * matrix[j * size + k];
      matrix[i * size + j] =
        i === j ? Math.sqrt(Math.max(rest, floor * entry)) : rest / matrix[j * size + j];
    }
  }
}

/** Overwrites x with L⁻¹x. */
export function solveLower(factor: Float64Array, x: Float64Array): Float64Array {
  const size = x.length;
  for (let i = 0; i < size; i++) {
    for (let k = 0; k < i; k++) x[i] -= factor[i * size + k] * x[k];
    x[i] /= factor[i * size + i];
  }
  return x;
}

/** Overwrites x with L⁻ᵀx. */
export function solveUpper(factor: Float64Array, x: Float64Array): Float64Array {
  const size = x.length;
  for (let i = size - 1; i >= 0; i--) {
    for (let k = i + 1; k < size; k++) x[i] -= factor[k * size + i] * x[k];
    x[i] /= factor[i * size + i];
  }
  return x;
}

/** Overwrites x with Lᵀx. */
export function multiplyUpper(factor: Float64Array, x: Float64Array): Float64Array {
  const size = x.length;
  for (let i = 0; i < size; i++) {
    x[i] *= factor[i * size + i];
    for (let k = i + 1; k < size; k++) x[i] += factor[k * size + i] * x[k];
  }
  return x;
}

export function multiply(matrix: Float64Array, x: Float64Array): Float64Array<ArrayBuffer> {
  const size = x.length;
  const product = new Float64Array(size);
  for (let i = 0; i < size; i++) {
    for (let k = 0; k < size; k++) product[i] += matrix[i * size + k] * x[k];
  }
  return product;
}

/** Adds times × x xᵀ to the matrix. */
export function addOuter(matrix: Float64Array, x: Float64Array, times: number): void {
  const size = x.length;
  for (let i = 0; i < size; i++) {
    for (let k = 0; k < size; k++) matrix[i * size + k] += times * x[i] * x[k];
  }
}

/** The inverse of a positive definite matrix, of which it reads the lower triangle. */
export function invert(matrix: Float64Array, size: number): Float64Array {
  const factor = matrix.slice();
  cholesky(factor, size, 1e-12);
  const inverse = new Float64Array(size * size);
  for (let i = 0; i < size; i++) {
    const row = inverse.subarray(i * size, (i + 1) * size);
    row[i] = 1;
    solveUpper(factor, solveLower(factor, row));
  }
  return inverse;
}
