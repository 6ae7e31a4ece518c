// `compare --by`: class means, and contrasts of every pair of classes.
import { STREAMS } from '../posterior/kernels/rates.js';
import type { AlphaDiversity, Diversity } from '../posterior/types.js';
import { Stream } from '../random/stream.js';
import { alphaContrast } from './alpha.js';
import { contrastOf } from './contrast.js';
import { pairingOf, type Class } from './design.js';
import { holm } from './holm.js';
import { meanDistance, type Distances, type MeanDistance } from './mean-distance.js';
import { alphaSeries, distanceSeries } from './measures.js';
import { separation } from './separation.js';
import { studentEstimate } from './student.js';
import type { ComparisonRow } from './types.js';

/** Each later class with each earlier one, so that a difference is later minus earlier. */
function pairsOf<T>(items: T[]): [later: T, earlier: T][] {
  return items.flatMap((earlier, i) => items.slice(i + 1).map((later): [T, T] => [later, earlier]));
}

/** Keeps the interval of a figure that is no contrast within the values that it can take. */
function bounded(row: ComparisonRow, most: number): ComparisonRow {
  const [low, high] = [Math.max(row['q2.5'], 0), Math.min(row['q97.5'], most)];
  return {
    ...row,
    'q2.5': low,
    'q97.5': high,
    probability_positive: undefined,
    p_value: undefined,
  };
}

/** The rows of one measure, with the p-values of its contrasts adjusted for their number. */
function adjusted(rows: ComparisonRow[]): ComparisonRow[] {
  const values = holm(rows.map(({ p_value = NaN }) => p_value));
  return rows.map((row, i) => (row.p_value === undefined ? row : { ...row, p_holm: values[i] }));
}

function namesOf(first: Class, second = first) {
  if (first === second) return { class: first.name, other: '' };
  return { class: first.name, other: second.name, paired: pairingOf([first, second]).paired };
}

function alphaRows(classes: Class[], series: Map<string, AlphaDiversity[]>): ComparisonRow[] {
  const contrasts = [
    ...classes.map((one) => ({ ...namesOf(one), contrast: contrastOf(one) })),
    ...pairsOf(classes).map(([a, b]) => ({ ...namesOf(a, b), contrast: contrastOf(a, b) })),
  ];
  return [...series].flatMap(([measure, values]) => {
    const rows = contrasts.map(({ contrast, ...names }): ComparisonRow => {
      const row = { measure, ...names, ...alphaContrast(contrast, values) };
      if (names.other !== '') return { ...row, quantity: 'difference' };
      return bounded({ ...row, quantity: 'class_mean' }, measure === 'simpson' ? 1 : Infinity);
    });
    return adjusted(rows);
  });
}

function distanceRows(
  classes: Class[],
  [measure, distances]: [string, Distances],
  drawCount: number,
  stream: Stream,
): ComparisonRow[] {
  const meanRow = (first: Class, second: Class, distance: MeanDistance) => {
    const { subjects, observed, draws } = distance;
    const quantity = first === second ? 'within' : 'between';
    const estimate = studentEstimate(draws, distance);
    return bounded(
      { measure, quantity, ...namesOf(first, second), subjects, observed, ...estimate },
      1,
    );
  };
  const sides = classes.map((one) => ({
    one,
    within: meanDistance(one, one, distances, drawCount),
  }));
  const contrasts = pairsOf(sides).flatMap(([a, b], pair): ComparisonRow[] => {
    const between = meanDistance(a.one, b.one, distances, drawCount);
    const row = meanRow(a.one, b.one, between);
    const draws = between.draws.map((x, d) => x - (a.within.draws[d] + b.within.draws[d]) / 2);
    const observed = between.observed - (a.within.observed + b.within.observed) / 2;
    const estimate = separation(stream.seek(pair), contrastOf(a.one, b.one), distances, draws);
    return [row, { ...row, quantity: 'between_minus_within', observed, ...estimate }];
  });
  return [...sides.map(({ one, within }) => meanRow(one, one, within)), ...adjusted(contrasts)];
}

export function classRows(classes: Class[], result: Diversity, seed: number): ComparisonRow[] {
  const stream = new Stream(seed, STREAMS.comparison);
  return [
    ...alphaRows(classes, alphaSeries(result)),
    ...[...distanceSeries(result)].flatMap((series) =>
      distanceRows(classes, series, result.drawCount, stream),
    ),
  ];
}
