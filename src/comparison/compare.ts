import { z } from 'zod';
import { InputError } from '../common/errors.js';
import { checkRules, text } from '../common/option-rules.js';
import { DEFAULT_SEED, Stream } from '../random/stream.js';
import type { Run } from '../run/types.js';
import { alphaContrast } from './alpha.js';
import { contrastOf } from './contrast.js';
import { comparisonDesign, type Class } from './design.js';
import { meanDistance, type Distances, type MeanDistance } from './mean-distance.js';
import { separation } from './separation.js';
import { studentEstimate } from './student.js';
import { diversity } from '../posterior/diversity.js';
import { pairCount, pairIndex, STREAMS } from '../posterior/kernels/rates.js';
import { MEASURE_RULES } from '../posterior/options.js';
import { convergenceWarnings } from '../posterior/remarks.js';
import type { Diversity } from '../posterior/types.js';
import type { CompareOptions, Comparison, ComparisonRow } from './types.js';

const RULES = {
  ...MEASURE_RULES,
  by: text,
  subject: text,
  diversity: z.object({}, { error: 'a result of diversity()' }),
};

/** Each later class with each earlier one, so that a difference is later minus earlier. */
function pairsOf<T>(items: T[]): [later: T, earlier: T][] {
  return items.flatMap((earlier, i) => items.slice(i + 1).map((later): [T, T] => [later, earlier]));
}

/** Keeps the interval of a figure that is no contrast within the values that it can take. */
function bounded(row: ComparisonRow, most: number): ComparisonRow {
  const [low, high] = [Math.max(row['q2.5'], 0), Math.min(row['q97.5'], most)];
  return { ...row, 'q2.5': low, 'q97.5': high, probability_positive: undefined };
}

function alphaRows(classes: Class[], { alpha }: Diversity): ComparisonRow[] {
  const means = classes.map((one) => ({ class: one.name, other: '', contrast: contrastOf(one) }));
  const differences = pairsOf(classes).map(([a, b]) => ({
    class: a.name,
    other: b.name,
    contrast: contrastOf(a, b),
  }));
  const measures = new Set(alpha.map(({ measure }) => measure));
  measures.delete('coverage');
  return [...measures].flatMap((measure) => {
    const values = alpha.filter((row) => row.measure === measure);
    return [...means, ...differences].map(({ contrast, ...names }) => {
      const row = { measure, ...names, ...alphaContrast(contrast, values) };
      if (names.other !== '') return { ...row, quantity: 'difference' };
      return bounded({ ...row, quantity: 'class_mean' }, measure === 'simpson' ? 1 : Infinity);
    });
  });
}

function meanDistanceRow(first: Class, second: Class, distance: MeanDistance): ComparisonRow {
  const { subjects, observed, draws } = distance;
  const quantity = first === second ? 'within' : 'between';
  const names = { class: first.name, other: first === second ? '' : second.name };
  const estimate = studentEstimate(draws, distance);
  return bounded(
    { measure: 'bray_curtis', quantity, ...names, subjects, observed, ...estimate },
    1,
  );
}

function distanceRows(classes: Class[], result: Diversity, seed: number): ComparisonRow[] {
  const { beta, groups, drawCount } = result;
  const distances: Distances = (j, k) =>
    beta[pairIndex(groups.length, Math.min(j, k), Math.max(j, k))];
  const sides = classes.map((one) => ({
    one,
    within: meanDistance(one, one, distances, drawCount),
  }));
  const stream = new Stream(seed, STREAMS.comparison);
  const contrasts = pairsOf(sides).flatMap(([a, b], pair): ComparisonRow[] => {
    const between = meanDistance(a.one, b.one, distances, drawCount);
    const row = meanDistanceRow(a.one, b.one, between);
    const draws = between.draws.map((x, d) => x - (a.within.draws[d] + b.within.draws[d]) / 2);
    const observed = between.observed - (a.within.observed + b.within.observed) / 2;
    const estimate = separation(stream.seek(pair), contrastOf(a.one, b.one), distances, draws);
    return [row, { ...row, quantity: 'between_minus_within', observed, ...estimate }];
  });
  return [...sides.map(({ one, within }) => meanDistanceRow(one, one, within)), ...contrasts];
}

function checkDiversity({ counts }: Run, { groups }: Diversity): void {
  const names = counts.groupNames;
  if (groups?.length === names.length && groups.every((name, j) => name === names[j])) return;
  throw new InputError('The option "diversity" must be a result of diversity() for this run.');
}

/** Differences in alpha diversity between classes of samples, and their distances. */
export async function compare(run: Run, options: CompareOptions): Promise<Comparison> {
  checkRules(RULES, options);
  const { by, subject, diversity: given, ...drawOptions } = options;
  if (by === undefined) throw new InputError('Name the metadata column of the classes with "by".');
  const { classes, notes, warnings } = comparisonDesign(run, by, subject, options.keepFailed);
  if (given) checkDiversity(run, given);
  const result = given ?? (await diversity(run, drawOptions));
  const hasDistances = result.beta.length === 2 * pairCount(result.groups.length);
  return {
    by,
    subject,
    classes: classes.map(({ name, subjects }) => ({
      name,
      groups: [...subjects.values()].flat().map((group) => result.groups[group]),
    })),
    rows: [
      ...alphaRows(classes, result),
      ...(hasDistances ? distanceRows(classes, result, options.seed ?? DEFAULT_SEED) : []),
    ],
    notes,
    warnings: [...convergenceWarnings(run), ...warnings],
  };
}
