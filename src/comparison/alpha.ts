import type { AlphaDiversity } from '../posterior/types.js';
import { pooledVariance, type Contrast } from './contrast.js';
import { studentEstimate } from './student.js';

/** A class mean or difference of one measure, whose rows are given for every group of the run. */
export function alphaContrast(contrast: Contrast, rows: AlphaDiversity[]) {
  const members = contrast.groups.map((group) => rows[group]);
  const apply = (weights: Float64Array, value: (row: AlphaDiversity) => number) =>
    weights.reduce((sum, weight, i) => sum + weight * value(members[i]), 0);
  const squares = contrast.residuals.map(({ weights }) => apply(weights, (row) => row.mean) ** 2);
  const draws = members[0].draws.map((_, d) => apply(contrast.weights, (row) => row.draws[d]));
  return {
    subjects: contrast.residuals.length,
    observed: apply(contrast.weights, (row) => row.observed),
    ...studentEstimate(draws, pooledVariance(contrast, squares)),
  };
}
