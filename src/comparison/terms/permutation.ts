// Tests of a term by rearranging it. What is rearranged is the part of the term that the other terms
// leave, so that a confounder keeps its hold on the response (Smith's method).
import { EigenvalueDecomposition } from 'ml-matrix';
import { dot } from '../../numeric/linear.js';
import { sum } from '../../numeric/summary.js';
import type { Stream } from '../../random/stream.js';
import {
  beyond,
  residualOn,
  subjectMeans,
  withinPart,
  type Basis,
  type Subjects,
} from './basis.js';
import type { Model, ModelTerm } from './model.js';

export const PERMUTATIONS = 999;

/** With fewer subjects, no pattern of signs is as rare as 5%. */
const FEWEST_TO_FLIP = 6;
const SUBJECTS_PER_COVARIATE = 3;

/** A response's sum of squares along a unit vector that sums to zero. */
export type Squares = (vector: Float64Array) => number;

export const squaresAlong = (basis: Basis, squares: Squares) => sum(basis.map(squares));

/** A term, and a way to draw others that would be as likely if it had no effect. */
export interface Rearrangement extends Pick<ModelTerm, 'own' | 'others'> {
  draw(stream: Stream): Float64Array[];
}

export function shuffled<T>(stream: Stream, items: readonly T[]): T[] {
  const result = [...items];
  for (let i = result.length - 1; i > 0; i--) {
    const k = Math.floor(stream.uniform() * (i + 1));
    [result[i], result[k]] = [result[k], result[i]];
  }
  return result;
}

/** Whether every contrast of the term has most of its variance within subjects. */
export function liesWithin({ bare }: ModelTerm, subjects: Subjects): boolean {
  const parts = bare.map((vector) => withinPart(vector, subjects));
  const shares = parts.map((a) => parts.map((b) => dot(a, b)));
  const { realEigenvalues } = new EigenvalueDecomposition(shares, { assumeSymmetric: true });
  return Math.min(...realEigenvalues) > 0.5;
}

/**
 * A covariate may go with the term in one way between subjects and in another within them, so its
 * two parts are held fixed apart, unless that would use up too many of the subjects.
 */
function heldFixed({ others }: ModelTerm, subjects: Subjects): Basis {
  const within = others.map((vector) => withinPart(vector, subjects));
  const between = others.map((vector, k) => vector.map((value, i) => value - within[k][i]));
  const isAffordable = beyond([], between).length <= subjects.length / SUBJECTS_PER_COVARIATE;
  return isAffordable ? [...others, ...beyond(others, within)] : others;
}

/** Samples change places within their subject. Unless `onlyWithin`, subjects swap their means too. */
export function permuting(term: ModelTerm, subjects: Subjects, onlyWithin: boolean): Rearrangement {
  const held = heldFixed(term, subjects);
  const free = term.own.map((vector) => residualOn(held, vector));
  const fixed = term.own.map((vector, k) => vector.map((value, i) => value - free[k][i]));
  const means = free.map((vector) => subjectMeans(vector, subjects));
  const deviations = free.map((vector) => withinPart(vector, subjects));
  const inOrder = [...subjects.keys()];
  const draw = (stream: Stream) => {
    const donors = onlyWithin ? inOrder : shuffled(stream, inOrder);
    const sources = subjects.map((places) => shuffled(stream, places));
    return deviations.map((deviation, k) => {
      const vector = fixed[k].slice();
      subjects.forEach((places, s) => {
        places.forEach((i, m) => (vector[i] += means[k][donors[s]] + deviation[sources[s][m]]));
      });
      return vector;
    });
  };
  return { ...term, draw };
}

/**
 * Each subject's course of the term is turned upside down, or not. A subject's samples stay in
 * order, so this holds when neighbours in time are alike, and when subjects have trends of their own.
 */
export function flipping(term: ModelTerm, { matrix, subjects }: Model): Rearrangement | undefined {
  const within = (columns: Basis) => columns.map((column) => withinPart(column, subjects));
  const columns = within(term.columns.map((k) => matrix[k]));
  const varies = (places: readonly number[]) => columns.some((x) => places.some((i) => x[i] !== 0));
  if (subjects.filter(varies).length < FEWEST_TO_FLIP) return undefined;
  const others = beyond([], within(term.others));
  const own = beyond(others, columns);
  const draw = (stream: Stream) => {
    const signs = new Float64Array(matrix[0].length).fill(1);
    for (const places of subjects) {
      if (stream.uniform() < 0.5) for (const i of places) signs[i] = -1;
    }
    return own.map((vector) => vector.map((value, i) => signs[i] * value));
  };
  return { own, others, draw };
}

/** For each response, the share of arrangements, the real one among them, that explain as much. */
export async function permutationTest(
  stream: Stream,
  { own, others, draw }: Rearrangement,
  responses: readonly Squares[],
  pace: () => Promise<void>,
): Promise<number[]> {
  const real = responses.map((squares) => squaresAlong(own, squares));
  const reached = responses.map(() => 1);
  for (let i = 0; i < PERMUTATIONS; i++) {
    const basis = beyond(others, draw(stream));
    responses.forEach((squares, r) => {
      if (squaresAlong(basis, squares) >= real[r] - 1e-9 * Math.abs(real[r])) reached[r]++;
    });
    await pace();
  }
  return reached.map((count) => count / (PERMUTATIONS + 1));
}
