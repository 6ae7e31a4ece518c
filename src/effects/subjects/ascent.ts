import { addOuter, dot, multiply } from '../../numeric/linear.js';

/** Gives a value, and writes its gradient. */
export type Objective = (point: Float64Array, gradient: Float64Array) => number;

export interface Summit {
  point: Float64Array;
  value: number;
  /** An estimate of the inverse of minus the Hessian, row by row. */
  inverse: Float64Array;
}

const MOST_STEPS = 200;
const MOST_HALVINGS = 25;
/** A coordinate moves at most by this, or by half its size. */
const LONGEST_STEP = 2;

/**
 * Climbs by BFGS until a step promises less than `tolerance`. A coordinate whose row and column of
 * `firstInverse` are 0 stays where it is.
 */
export function ascend(
  objective: Objective,
  start: Float64Array,
  firstInverse: Float64Array,
  tolerance: number,
): Summit {
  const inverse = firstInverse.slice();
  let point = start;
  let gradient = new Float64Array(start.length);
  let value = objective(point, gradient);
  for (let step = 0; step < MOST_STEPS; step++) {
    const direction = multiply(inverse, gradient);
    if (!(dot(direction, gradient) > 2 * tolerance)) break;
    const next = searchLine(objective, { point, value }, direction);
    if (!next) break;
    const moved = next.point.map((x, i) => x - point[i]);
    const fall = gradient.map((slope, i) => slope - next.gradient[i]);
    learn(inverse, moved, fall);
    ({ point, value, gradient } = next);
  }
  return { point, value, inverse };
}

function searchLine(objective: Objective, from: Omit<Summit, 'inverse'>, direction: Float64Array) {
  const gradient = new Float64Array(direction.length);
  let share = direction.reduce(
    (least, move, i) =>
      Math.min(least, Math.max(LONGEST_STEP, Math.abs(from.point[i]) / 2) / Math.abs(move)),
    1,
  );
  for (let halving = 0; halving < MOST_HALVINGS; halving++, share /= 2) {
    const point = from.point.map((x, i) => x + share * direction[i]);
    const value = objective(point, gradient);
    if (value > from.value) return { point, value, gradient };
  }
  return undefined;
}

/** With s the move, y the gradient's fall, v = By and t = s·y + v·y: B + ((ts / s·y − v)² − v²) / t. */
function learn(inverse: Float64Array, moved: Float64Array, fall: Float64Array): void {
  const bend = dot(moved, fall);
  if (!(bend > 0)) return;
  const expected = multiply(inverse, fall);
  const total = bend + dot(fall, expected);
  const mixed = moved.map((s, i) => (total * s) / bend - expected[i]);
  addOuter(inverse, mixed, 1 / total);
  addOuter(inverse, expected, -1 / total);
}
