import { EigenvalueDecomposition, Matrix } from 'ml-matrix';

export type LogDensity = (x: Float64Array) => number;

/** A normal approximation: x = mode + Σ z_k axes[k], with independent standard normal z_k. */
export interface Laplace {
  mode: Float64Array;
  axes: Float64Array[];
}

const MOST_NEWTON_STEPS = 60;
/** The step of the finite differences, in standard deviations. */
const DIFFERENCE = 0.05;
const FIRST_SCALE = 0.02;
/** An axis grows at most this much per step, which also tames flat and convex directions. */
const MOST_GROWTH = 4;

export function along(x: Float64Array, axis: Float64Array, distance: number): Float64Array {
  return x.map((value, i) => value + distance * axis[i]);
}

export function combine(
  x: Float64Array,
  axes: readonly Float64Array[],
  distances: ArrayLike<number>,
): Float64Array {
  return axes.reduce((sum, axis, k) => along(sum, axis, distances[k]), x);
}

/**
 * Newton's method by finite differences. Each step differentiates along the axes of the last,
 * so the differences suit the posterior's scale whether it rests on ten reads or a billion.
 * The result only shapes proposals: its error costs efficiency, never correctness.
 */
export function fitLaplace(logDensity: LogDensity, start: Float64Array): Laplace {
  let mode = start;
  let axes = Array.from(start, (_, k): Float64Array =>
    start.map((_, i) => (i === k ? FIRST_SCALE : 0)),
  );
  for (let step = 0; step < MOST_NEWTON_STEPS; step++) {
    const { rotated, settled } = whiten(logDensity, { mode, axes });
    axes = rotated;
    const slopes = axes.map((axis) => slope(logDensity, mode, axis));
    if (settled && Math.hypot(...slopes) < 0.02) break;
    mode = climb(logDensity, { mode, axes }, slopes);
  }
  return { mode, axes };
}

function slope(f: LogDensity, x: Float64Array, axis: Float64Array): number {
  return (f(along(x, axis, DIFFERENCE)) - f(along(x, axis, -DIFFERENCE))) / (2 * DIFFERENCE);
}

/** New axes along which the curvature is 1. */
function whiten(f: LogDensity, { mode, axes }: Laplace) {
  const centre = f(mode);
  const bend = (axis: Float64Array) =>
    (2 * centre - f(along(mode, axis, DIFFERENCE)) - f(along(mode, axis, -DIFFERENCE))) /
    DIFFERENCE ** 2;
  const own = axes.map(bend);
  const curvature = Matrix.diag(own);
  for (let i = 0; i < axes.length; i++) {
    for (let j = 0; j < i; j++) {
      const mixed = (bend(along(axes[i], axes[j], 1)) - own[i] - own[j]) / 2;
      curvature.set(i, j, mixed).set(j, i, mixed);
    }
  }
  if (!Number.isFinite(curvature.sum())) {
    return { rotated: axes.map((axis) => axis.map((x) => x / MOST_GROWTH)), settled: false };
  }
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(curvature, {
    assumeSymmetric: true,
  });
  const origin = new Float64Array(mode.length);
  const rotated = realEigenvalues.map((value, k) => {
    const length = Math.min(MOST_GROWTH, Math.abs(value) ** -0.5);
    return combine(origin, axes, eigenvectorMatrix.getColumn(k)).map((x) => x * length);
  });
  return { rotated, settled: realEigenvalues.every((value) => value > 0.5 && value < 2) };
}

/** Halves the Newton step until it goes uphill. */
function climb(f: LogDensity, { mode, axes }: Laplace, slopes: number[]): Float64Array {
  const present = f(mode);
  for (let share = 1; share > 1e-9; share /= 2) {
    const distances = slopes.map((value) => share * value);
    const next = combine(mode, axes, distances);
    if (f(next) > present) return next;
  }
  return mode;
}
