import { dot } from '../../numeric/linear.js';
import { mean } from '../../numeric/summary.js';

/** Orthonormal vectors, with one entry for each compared sample. */
export type Basis = readonly Float64Array[];

/** The places of each subject's samples. */
export type Subjects = readonly (readonly number[])[];

/** A vector is dependent if less than this share of its length is its own. */
const TOLERANCE = 1e-7;

/** What is left of a vector after its regression on a basis. */
export function residualOn(basis: Basis, column: Float64Array): Float64Array {
  const vector = column.slice();
  for (const earlier of basis) {
    const overlap = dot(vector, earlier);
    for (let i = 0; i < vector.length; i++) vector[i] -= overlap * earlier[i];
  }
  return vector;
}

/** What `columns` add to a basis, by Gram and Schmidt's process. */
export function beyond(basis: Basis, columns: readonly Float64Array[]): Float64Array[] {
  const all = [...basis];
  for (const column of columns) {
    const vector = residualOn(all, column);
    const length = Math.sqrt(dot(vector, vector));
    if (length > TOLERANCE * Math.sqrt(dot(column, column))) {
      for (let i = 0; i < vector.length; i++) vector[i] /= length;
      all.push(vector);
    }
  }
  return all.slice(basis.length);
}

export function subjectMeans(column: Float64Array, subjects: Subjects): number[] {
  return subjects.map((places) => mean(places.map((i) => column[i])));
}

/** Each value less its subject's mean. What is only rounding becomes an exact zero. */
export function withinPart(column: Float64Array, subjects: Subjects): Float64Array {
  const part = new Float64Array(column.length);
  subjectMeans(column, subjects).forEach((centre, s) => {
    for (const i of subjects[s]) {
      const deviation = column[i] - centre;
      part[i] = Math.abs(deviation) > 1e-11 * Math.abs(centre) ? deviation : 0;
    }
  });
  return part;
}
