import { InputError } from '../common/errors.js';
import { mean, variance } from '../numeric/summary.js';
import { quote, quoteList } from '../common/wording.js';
import { dot } from '../numeric/linear.js';
import type { Design } from './design.js';

/** A column is dependent if less than this share of its length is its own. */
const TOLERANCE = 1e-6;

/**
 * The change in each column that priors treat as one unit: 1 for an indicator, and two standard
 * deviations of a number, which is the step between the two values of a balanced indicator.
 */
export function columnUnits(design: Design, matrix: readonly Float64Array[]): number[] {
  return design.columns.map(({ parts }, k) =>
    parts.every((part) => part.level !== undefined) ? 1 : 2 * Math.sqrt(variance(matrix[k])) || 1,
  );
}

/** Subtracts the mean. What is only rounding becomes an exact zero. */
export function centred(column: Float64Array): Float64Array {
  const centre = mean(column);
  return column.map((value) =>
    Math.abs(value - centre) > 1e-11 * Math.abs(centre) ? value - centre : 0,
  );
}

/** The first column that earlier ones determine, with those that it needs; none if it is zero. */
export function findDependency(
  matrix: readonly Float64Array[],
): { column: number; on: number[] } | undefined {
  // Gram and Schmidt's process; `recipe` writes each new vector in the normalised columns.
  const basis: { vector: Float64Array; recipe: Float64Array }[] = [];
  for (const [column, values] of matrix.entries()) {
    const length = Math.sqrt(dot(values, values));
    if (length === 0) return { column, on: [] };
    let vector = values.map((value) => value / length);
    let recipe = Float64Array.from(matrix, (_, k) => Number(k === column));
    for (const earlier of basis) {
      const overlap = dot(vector, earlier.vector);
      vector = vector.map((value, row) => value - overlap * earlier.vector[row]);
      recipe = recipe.map((value, k) => value - overlap * earlier.recipe[k]);
    }
    const own = Math.sqrt(dot(vector, vector));
    if (own < TOLERANCE) {
      return { column, on: [...basis.keys()].filter((k) => Math.abs(recipe[k]) > TOLERANCE) };
    }
    basis.push({ vector: vector.map((x) => x / own), recipe: recipe.map((x) => x / own) });
  }
  return undefined;
}

/** Refuses a centred matrix in which some effect cannot be told from the others. */
export function checkIndependent(
  design: Design,
  centredMatrix: readonly Float64Array[],
  flag: string,
  where = '',
): void {
  const dependency = findDependency(centredMatrix);
  if (!dependency) return;
  const name = quote(design.columns[dependency.column].name);
  const others = dependency.on.map((k) => design.columns[k].name);
  throw new InputError(
    others.length === 0
      ? `${flag}: ${name} never varies${where}, so its effect cannot be estimated. ` +
          'Drop its term, or merge levels so that every combination occurs.'
      : `${flag}: ${name} is collinear with ${quoteList(others, 12)}${where}: the one follows ` +
          'from the other, so their effects cannot be told apart. Drop one of these terms.',
  );
}
