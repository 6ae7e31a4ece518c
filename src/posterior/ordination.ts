import { EigenvalueDecomposition } from 'ml-matrix';
import { mean } from '../numeric/summary.js';
import type { Ordination } from './types.js';

const AXES = 3;

/** Gower's matrix: −½ d², with the means of its rows and columns taken out. */
export function gower(distances: Float64Array[]): number[][] {
  const halved = distances.map((row) => row.map((d) => -0.5 * d * d));
  const means = halved.map(mean);
  const overall = mean(means);
  return halved.map((row, j) => Array.from(row, (x, k) => x - means[j] - means[k] + overall));
}

interface Axis {
  value: number;
  vector: number[];
}

/** The axes with a positive eigenvalue, largest first, each with its largest entry positive. */
function principalAxes(distances: Float64Array[]): Axis[] {
  const solved = new EigenvalueDecomposition(gower(distances), { assumeSymmetric: true });
  const axes = solved.realEigenvalues.map((value, i) => {
    const vector = solved.eigenvectorMatrix.getColumn(i);
    const largest = vector.reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a));
    return { value, vector: vector.map((entry) => entry * Math.sign(largest)) };
  });
  axes.sort((a, b) => b.value - a.value);
  return axes.filter(({ value }) => value > 1e-10 * axes[0].value);
}

/**
 * Each draw's Gower matrix B, projected on one axis of the mean: B v / √λ, by group and then by
 * draw. The draws share the axes, so no rotation is needed to align them.
 */
function project({ value, vector }: Axis, pairDraws: Float32Array[]): Float32Array[] {
  const draws = pairDraws[0].length;
  const cloud = vector.map(() => new Float64Array(draws));
  for (let j = 0, pair = 0; j < vector.length; j++) {
    for (let k = j + 1; k < vector.length; k++, pair++) {
      for (let draw = 0; draw < draws; draw++) {
        const halved = -0.5 * pairDraws[pair][draw] ** 2;
        cloud[j][draw] += halved * vector[k];
        cloud[k][draw] += halved * vector[j];
      }
    }
  }
  // v sums to zero, so only the centring of the result is left to do.
  const centres = cloud[0].map((_, draw) => mean(cloud.map((points) => points[draw])));
  return cloud.map((points) =>
    Float32Array.from(points, (x, d) => (x - centres[d]) / value ** 0.5),
  );
}

export function ordinate(
  groups: string[],
  meanDistances: Float64Array[],
  pairDraws: Float32Array[],
): Ordination {
  const positive = principalAxes(meanDistances);
  const total = positive.reduce((sum, { value }) => sum + value, 0);
  const axes = positive.slice(0, AXES);
  const clouds = axes.map((axis) => project(axis, pairDraws));
  return {
    explained: axes.map(({ value }) => value / total),
    points: groups.map((group, j) => ({
      group,
      position: axes.map(({ value, vector }) => vector[j] * Math.sqrt(value)),
      cloud: clouds.map((cloud) => cloud[j]),
    })),
  };
}
