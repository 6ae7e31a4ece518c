// Every term of a formula against every measure, on the posterior means and on the plain values.
import { placesOf } from '../../common/places.js';
import { pacer } from '../../common/pace.js';
import { centred } from '../../formula/standardise.js';
import { dot } from '../../numeric/linear.js';
import { STREAMS } from '../../posterior/kernels/rates.js';
import type { Diversity } from '../../posterior/types.js';
import { DEFAULT_SEED, Stream } from '../../random/stream.js';
import { alphaSeries, distanceSeries } from '../measures.js';
import type { CoefficientRow, CompareOptions, TermRow, TermTests } from '../types.js';
import { DISPERSION } from '../wording.js';
import { beyond } from './basis.js';
import { Composition } from './composition.js';
import type { Model, ModelTerm } from './model.js';
import {
  flipping,
  liesWithin,
  permutationTest,
  PERMUTATIONS,
  permuting,
  type Rearrangement,
  type Squares,
} from './permutation.js';
import { Regression } from './regression.js';
import { trendsOf } from './trends.js';

/** Two samples are always equally far from their median. */
const FEWEST_FOR_SPREAD = 3;

/** Something of the posterior means, and the same of the plain values. */
type Both<T> = [mean: T, observed: T];
const both = <T>(make: (field: 'mean' | 'observed') => T): Both<T> => [
  make('mean'),
  make('observed'),
];

type Outcome = Pick<TermRow, 'statistic' | 'residual_df' | 'r_squared' | 'p_value'>;
type Rows = Pick<TermTests, 'rows' | 'coefficients'>;

function termRow(measure: string, term: ModelTerm, test: TermRow['test'], outcomes: Outcome[]) {
  const [outcome, plain] = outcomes;
  return {
    ...{ measure, term: term.label, df: term.own.length, ...outcome, test },
    observed_statistic: plain.statistic,
    observed_r_squared: plain.r_squared,
    observed_p_value: plain.p_value,
  };
}

function regressionRows(measure: string, term: ModelTerm, model: Model, fits: Regression[]): Rows {
  const test = model.subject === undefined ? 'linear_model' : 'mixed_model';
  const outcomes = fits.map((fit) => fit.test(term));
  const coefficients = term.columns.map((k): CoefficientRow => {
    const names = { measure, term: term.label, coefficient: model.design.columns[k].name };
    return { ...names, observed: fits[1].coefficient(k).mean, ...fits[0].coefficient(k) };
  });
  return { rows: [termRow(measure, term, test, outcomes)], coefficients };
}

/** For a term that is a column of classes. As is usual, the other terms are left aside. */
function dispersionRows(measure: string, term: ModelTerm, model: Model, data: Composition[]) {
  const coding = model.design.codings.find(({ variable }) => variable.label === term.label);
  if (coding?.kind !== 'categorical') return [];
  const classes = [...placesOf(model.coded.get(term.label) ?? []).values()];
  if (classes.every(({ length }) => length < FEWEST_FOR_SPREAD)) return [];
  const matrix = term.columns.map((k) => model.matrix[k]);
  const design = { ...model.design, columns: term.columns.map((k) => model.design.columns[k]) };
  const alone = {
    ...term,
    columns: [...matrix.keys()],
    own: beyond([], matrix),
    others: term.others.slice(0, 1),
  };
  const fits = data.map((one) => new Regression(matrix, one.spread(classes), model.subjects));
  return [regressionRows(measure + DISPERSION, alone, { ...model, design }, fits)];
}

function permutationKind({ subject }: Model, isWithin: boolean): TermRow['test'] {
  if (subject === undefined) return 'permuted_samples';
  return isWithin ? 'permuted_within_subjects' : 'permuted_subjects';
}

export async function testTerms(model: Model, result: Diversity, options: CompareOptions) {
  const { groups, matrix, subjects, terms } = model;
  const alpha = Array.from(alphaSeries(result), ([measure, rows]) => {
    const values = both((field) => Float64Array.from(groups, (j) => rows[j][field]));
    const response = centred(values[0]);
    const squares: Squares = (vector) => dot(vector, response) ** 2;
    return { measure, squares, fits: values.map((y) => new Regression(matrix, y, subjects)) };
  });
  const beta = Array.from(distanceSeries(result), ([measure, between]) => {
    const data = both((field) => {
      const row = (j: number) =>
        Float64Array.from(groups, (k) => (j === k ? 0 : between(j, k)[field]));
      return new Composition(groups.map(row));
    });
    return { measure, data, squares: data[0].squares };
  });

  const within = terms.map((term) => model.subject !== undefined && liesWithin(term, subjects));
  const flips = terms.map((term, t) => (within[t] ? flipping(term, model) : undefined));
  const tests = terms.length * beta.length + flips.filter(Boolean).length;
  const pace = pacer(options, 'Permuting', tests * PERMUTATIONS);
  const stream = new Stream(options.seed ?? DEFAULT_SEED, STREAMS.comparison, 1);
  let done = 0;
  const permute = (t: number, how: Rearrangement, responses: Squares[]) =>
    permutationTest(stream.seek(t), how, responses, () => pace(++done));

  const parts: Rows[] = [];
  for (const [t, term] of terms.entries()) {
    const own = alpha.map(({ measure, fits }) => regressionRows(measure, term, model, fits));
    for (const { measure, data } of beta) {
      const responses = data.map(({ squares }) => squares);
      const p = await permute(t, permuting(term, subjects, within[t]), responses);
      const outcomes = data.map((one, i) => ({ ...one.partition(term, model), p_value: p[i] }));
      const row = termRow(measure, term, permutationKind(model, within[t]), outcomes);
      own.push({ rows: [row], coefficients: [] });
    }
    const flip = flips[t];
    const responses = [...alpha, ...beta].map(({ squares }) => squares);
    const flipped = flip ? await permute(t, flip, responses) : [];
    flipped.forEach((p, i) => (own[i].rows[0].p_across_subjects = p));
    parts.push(
      ...own,
      ...beta.flatMap((one) => dispersionRows(one.measure, term, model, one.data)),
    );
  }
  const byMeasure = <Row extends { measure: string }>(rows: Row[]) =>
    [...placesOf(rows.map(({ measure }) => measure)).values()].flat().map((i) => rows[i]);
  return {
    rows: byMeasure(parts.flatMap(({ rows }) => rows)),
    coefficients: byMeasure(parts.flatMap(({ coefficients }) => coefficients)),
    trends: trendsOf(model, new Map(alpha.map(({ measure, fits }) => [measure, fits[0]]))),
    variesWithin: within,
  };
}
