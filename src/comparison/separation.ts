// The separation Δ of two classes: their mean distance, less the mean of the distances within each.
//
// Bray-Curtis on proportions is the squared distance between points of a Euclidean space, in which
// Δ is the squared distance between the classes' centres. If ε is the error of the difference of
// the centres, with covariance Σ, the estimate is
//
//   Δ + 2 √(Δρ) z + V (F − 1),    V = tr Σ,  ρ = the variance of ε along that difference,
//
// with z about Student's t, and F about Fisher's F with ν = V² / tr Σ² dimensions (Box 1954). The
// middle term vanishes at Δ = 0, so an estimate ± t standard errors would almost never exclude
// zero. Instead the equation is solved for Δ under many draws of z and F.

import { Matrix } from 'ml-matrix';
import type { Stream } from '../random/stream.js';
import { gamma, normal } from '../random/variates.js';
import { mean, summarise, variance } from '../numeric/summary.js';
import { pooledVariance, type Contrast } from './contrast.js';
import type { Distances } from './mean-distance.js';
import { fisherTail, type Estimate } from './student.js';

const SOLUTIONS = 10_000;

/** Where the estimate of ν is unbounded; F hardly changes beyond it. */
const MOST_DIMENSIONS = 1000;

/** Inner products of the difference (first) and the residuals: ⟨a, b⟩ = −½ aᵀ D b. */
function innerProducts({ groups, weights, residuals }: Contrast, distances: Distances): Matrix {
  const vectors = new Matrix([weights, ...residuals.map((residual) => residual.weights)]);
  const halved = groups.map((j) => groups.map((k) => (j === k ? 0 : -0.5 * distances(j, k).mean)));
  return vectors.mmul(new Matrix(halved)).mmul(vectors.transpose());
}

function sumOfSquares(values: number[]): number {
  return values.reduce((sum, x) => sum + x * x, 0);
}

/** ν from a scatter matrix, with Huynh and Feldt's (1976) correction for few subjects. */
function dimensionsOf(trace: number, squaredNorm: number, freedom: number): number {
  const plain = trace ** 2 / squaredNorm;
  const corrected = plain < freedom ? ((freedom + 1) * plain - 2) / (freedom - plain) : Infinity;
  return Math.min(Math.max(corrected, 1), MOST_DIMENSIONS);
}

function errorOf(contrast: Contrast, distances: Distances) {
  const [[length, ...along], ...rows] = innerProducts(contrast, distances).to2DArray();
  const squares = rows.map((row, s) => Math.max(row[s + 1], 0));
  const { variance: trace, freedom } = pooledVariance(contrast, squares);
  // F matters near Δ = 0, where the difference is one more residual. Left out, it would hide the
  // main direction of variation just when chance had split the classes along it.
  const even = contrast.residuals.map(({ weights }) => sumOfSquares([...weights]));
  const rank = pooledVariance(contrast, even).freedom;
  const share = length / rank;
  const crossed = (2 * sumOfSquares(along)) / rank;
  const squaredNorm = sumOfSquares(rows.flatMap((row) => row.slice(1))) + crossed + share ** 2;
  const dimensions = dimensionsOf(trace + share, squaredNorm, rank + 1);
  return { trace, freedom, dimensions, spread: length > 0 ? sumOfSquares(along) / length : 0 };
}

function meanSquare(stream: Stream, freedom: number): number {
  return gamma(stream, freedom / 2) / (freedom / 2);
}

/** `draws` are the posterior draws of the estimate. */
export function separation(
  stream: Stream,
  contrast: Contrast,
  distances: Distances,
  draws: Float64Array,
): Estimate {
  const { trace, freedom, dimensions, spread } = errorOf(contrast, distances);
  const solutions = new Float64Array(SOLUTIONS).map((_, i) => {
    const f = meanSquare(stream, dimensions) / meanSquare(stream, dimensions * freedom);
    const shift = normal(stream) * Math.sqrt(spread / meanSquare(stream, freedom));
    const excess = draws[i % draws.length] - trace * (f - 1);
    const solution = excess > 0 ? (Math.sqrt(shift ** 2 + excess) - shift) ** 2 : excess;
    // With two or three subjects the tails reach beyond what distances from 0 to 1 allow.
    return Math.min(Math.max(solution, -1), 1);
  });
  const centre = mean(draws);
  const sampling = (2 * trace ** 2) / dimensions + 4 * Math.max(centre, 0) * spread;
  // The chance of a solution below zero, in closed form: many pairs need the far tail.
  const below = mean(draws.map((x) => fisherTail(1 + x / trace, dimensions, dimensions * freedom)));
  return {
    ...summarise(solutions),
    mean: centre,
    sd: Math.sqrt(sampling + variance(draws)),
    probability_positive: solutions.filter((value) => value > 0).length / SOLUTIONS,
    p_value: Math.min(2 * below, 1),
  };
}
