// Sums of squares of a matrix of distances (McArdle and Anderson 2001), and the spread of classes.
import { EigenvalueDecomposition } from 'ml-matrix';
import { mean, sum } from '../../numeric/summary.js';
import { gower } from '../../posterior/ordination.js';
import { beyond } from './basis.js';
import type { Model, ModelTerm } from './model.js';
import { squaresAlong, type Squares } from './permutation.js';

const MOST_STEPS = 1000;
/** Distances are at most 1. */
const TINY = 1e-10;

/** The coordinates of each sample. */
type Points = Float64Array[];

function distance(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let k = 0; k < a.length; k++) total += (a[k] - b[k]) ** 2;
  return Math.sqrt(total);
}

function weightedMean(points: Points, weights: number[]): Float64Array {
  const centre = new Float64Array(points[0].length);
  const total = sum(weights);
  points.forEach((point, i) => {
    for (let k = 0; k < point.length; k++) centre[k] += (weights[i] / total) * point[k];
  });
  return centre;
}

/** The point with the least summed distance to the others, by Weiszfeld's iteration. */
function spatialMedian(points: Points): Float64Array {
  let centre: Float64Array = points[0].map((_, k) => mean(points.map((point) => point[k])));
  for (let step = 0; step < MOST_STEPS; step++) {
    const before = centre;
    const weights = points.map((point) => 1 / Math.max(distance(point, before), TINY));
    centre = weightedMean(points, weights);
    if (distance(centre, before) < TINY) break;
  }
  return centre;
}

export class Composition {
  /** Row i holds the squared distances to the samples before i. */
  private readonly squared: Float64Array[];
  private spaces?: [real: Points, imaginary: Points];

  constructor(private readonly distances: Float64Array[]) {
    this.squared = distances.map((row, i) => row.slice(0, i).map((d) => d * d));
  }

  /** vᵀGv for Gower's matrix G, which is −½ vᵀD²v when v sums to zero. */
  readonly squares: Squares = (vector) => {
    let total = 0;
    for (let i = 1; i < vector.length; i++) {
      const row = this.squared[i];
      let inner = 0;
      for (let k = 0; k < i; k++) inner += row[k] * vector[k];
      total -= vector[i] * inner;
    }
    return total;
  };

  /** The pseudo-F and R² of a term. */
  partition({ own, others }: ModelTerm, { matrix }: Model) {
    const size = this.distances.length;
    const total = sum(this.squared.map(sum)) / size;
    const whole = beyond(others.slice(0, 1), matrix);
    const freedom = size - 1 - whole.length;
    const explained = squaresAlong(own, this.squares);
    const residual = total - squaresAlong(whole, this.squares);
    return {
      statistic: explained / own.length / (residual / freedom),
      residual_df: freedom,
      r_squared: explained / total,
    };
  }

  /**
   * Each sample's distance from the spatial median of its class (Anderson 2006). The axes of negative
   * eigenvalues have a median of their own, and their squared distance is taken off.
   */
  spread(classes: Iterable<number[]>): Float64Array {
    this.spaces ??= this.coordinates();
    const spread = new Float64Array(this.distances.length);
    for (const places of classes) {
      const [real, imaginary] = this.spaces.map((space) => {
        const points = places.map((i) => space[i]);
        const centre = spatialMedian(points);
        return points.map((point) => distance(point, centre) ** 2);
      });
      places.forEach((i, k) => (spread[i] = Math.sqrt(Math.max(real[k] - imaginary[k], 0))));
    }
    return spread;
  }

  private coordinates(): [Points, Points] {
    const solved = new EigenvalueDecomposition(gower(this.distances), { assumeSymmetric: true });
    const values = solved.realEigenvalues;
    const vectors = solved.eigenvectorMatrix.to2DArray();
    const space = (sign: number) => {
      const axes = [...values.keys()].filter((k) => sign * values[k] > TINY);
      return vectors.map((row) =>
        Float64Array.from(axes, (k) => row[k] * Math.sqrt(sign * values[k])),
      );
    };
    return [space(1), space(-1)];
  }
}
