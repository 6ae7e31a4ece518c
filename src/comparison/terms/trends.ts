import { multiplyOut } from '../../formula/design.js';
import { mean } from '../../numeric/summary.js';
import type { Trend } from '../types.js';
import type { Model } from './model.js';
import type { Regression } from './regression.js';

const POINTS = 21;

/** For each numeric variable, the mean that is fitted when every sample is given one value of it. */
export function trendsOf(model: Model, fits: ReadonlyMap<string, Regression>): Trend[] {
  const { design, coded, groups } = model;
  const columnMeans = (rows: typeof coded) => multiplyOut(design, rows, groups.length).map(mean);
  const centres = columnMeans(coded);
  return design.codings.flatMap(({ kind, variable: { label } }) => {
    const values = coded.get(label);
    if (kind !== 'numeric' || !values) return [];
    const sorted = values.toSorted();
    const [low, high] = [sorted[0], sorted[sorted.length - 1]];
    const fitted = Array.from({ length: POINTS }, (_, i) => {
      const x = low + ((high - low) * i) / (POINTS - 1);
      const means = columnMeans(new Map(coded).set(label, values.slice().fill(x)));
      const weights = Float64Array.of(1, ...means.map((value, k) => value - centres[k]));
      return Array.from(fits, ([measure, fit]) => ({ measure, x, ...fit.contrast(weights) }));
    });
    return [{ variable: label, values: [...values], fitted: fitted.flat() }];
  });
}
