// One species' fit: its mode, and the profile of its likelihood along each effect. The profile,
// unlike a standard error, shows the wall that bounds an effect on one side when a species is
// absent from a whole class.

import { addOuter, invert } from '../../numeric/linear.js';
import { ascend, type Objective, type Summit } from './ascent.js';
import type { MixedLikelihood } from './likelihood.js';

export interface Normal {
  mean: number;
  sd: number;
}

/** Values of an effect in rising order, and the signed root of the deviance at each. */
export interface Profile {
  effects: number[];
  roots: number[];
}

/** What one subject says of the intercept and the effects. */
export interface Contribution {
  score: Float64Array;
  /** Row by row. */
  information: Float64Array;
}

const TOLERANCE = { mode: 1e-5, profile: 2e-3 };
/** The step of the finite differences of the gradient. */
const DIFFERENCE = 1e-3;
const FIRST_VARIANCE = 0.1;
/** A profile takes steps of about this in its root, up to `last`, and is a line beyond. */
const ROOT = { step: 1.1, last: 4 };
const MOST_PROFILE_STEPS = 15;

function withPriors(likelihood: MixedLikelihood, priors: readonly Normal[]): Objective {
  return (point, gradient) =>
    priors.reduce(
      (value, { mean, sd }, i) => {
        const pull = (point[i] - mean) / sd ** 2;
        gradient[i] -= pull;
        return value - 0.5 * pull * (point[i] - mean);
      },
      likelihood.evaluate(point, gradient),
    );
}

/** The mode, with the covariance of the normal approximation there as its `inverse`. */
export function findMode(
  likelihood: MixedLikelihood,
  priors: readonly Normal[],
  earlier?: Summit,
): Summit {
  const { size } = likelihood;
  const objective = withPriors(likelihood, priors);
  const start = earlier?.point ?? new Float64Array(size).with(0, likelihood.firstIntercept());
  const diagonal = new Float64Array(size * size).map((_, i) =>
    i % (size + 1) ? 0 : FIRST_VARIANCE,
  );
  const mode = ascend(objective, start, earlier?.inverse ?? diagonal, TOLERANCE.mode);

  const [here, beside] = [new Float64Array(size), new Float64Array(size)];
  objective(mode.point, here);
  const curvature = new Float64Array(size * size);
  mode.point.forEach((x, i) => {
    objective(mode.point.with(i, x + DIFFERENCE), beside);
    here.forEach((slope, j) => (curvature[i * size + j] = (slope - beside[j]) / DIFFERENCE));
  });
  // Rounding can spoil the differences where the likelihood is flat. The climb's estimate cannot fail.
  const inverse = invert(curvature, size);
  const sound = priors.every(({ sd }, i) => inverse[i * (size + 1)] < 4 * sd ** 2);
  return sound ? { ...mode, inverse } : mode;
}

export function contributionsAt(likelihood: MixedLikelihood, point: Float64Array): Contribution[] {
  const scores = likelihood.scores(point);
  const shifted = Array.from(scores[0], (_, i) =>
    likelihood.scores(point.with(i, point[i] + DIFFERENCE)),
  );
  return scores.map((score, subject) => {
    const information = new Float64Array(score.length ** 2);
    shifted.forEach((beside, i) => {
      const row = score.map((slope, j) => (slope - beside[subject][j]) / DIFFERENCE);
      information.set(row, i * score.length);
    });
    return { score, information };
  });
}

export function sdOf({ point, inverse }: Summit, coordinate: number): number {
  return Math.sqrt(inverse[coordinate * (point.length + 1)]);
}

export function profileOf(
  likelihood: MixedLikelihood,
  priors: readonly Normal[],
  mode: Summit,
  coordinate: number,
): Profile {
  const objective = withPriors(likelihood, priors);
  const below = walk(objective, mode, coordinate, -1).reverse();
  const steps = [...below, [mode.point[coordinate], 0], ...walk(objective, mode, coordinate, 1)];
  return { effects: steps.map(([effect]) => effect), roots: steps.map(([, root]) => root) };
}

/** Pairs of an effect and its root on one side of the mode. The walk stops at 0 if it passes it. */
function walk(objective: Objective, mode: Summit, coordinate: number, side: number): number[][] {
  const size = mode.point.length;
  const sd = sdOf(mode, coordinate);
  const column = mode.inverse.slice(coordinate * size, (coordinate + 1) * size);
  const held = mode.inverse.slice();
  addOuter(held, column, -1 / sd ** 2);
  for (let i = 0; i < size; i++) held[coordinate * size + i] = held[i * size + coordinate] = 0;

  const steps: number[][] = [];
  let last: Summit = { ...mode, inverse: held };
  let trend = column.map((covariance) => covariance / sd ** 2);
  let [root, stride] = [0, ROOT.step * sd];
  for (let step = 0; step < MOST_PROFILE_STEPS && root < ROOT.last; step++) {
    const from = last.point;
    const toZero = -side * from[coordinate];
    const length = toZero > 0.1 * stride && toZero < 1.3 * stride ? toZero : stride;
    const start = from.map((x, i) => x + side * length * trend[i]);
    const next = ascend(objective, start, last.inverse, TOLERANCE.profile);
    const rise = Math.sqrt(2 * Math.max(0, mode.value - next.value)) - root;
    // A stride that ran far up a wall would leave its foot unmapped.
    if (!(rise < 2.5 * ROOT.step)) {
      stride = length / 3;
      continue;
    }
    last = next;
    trend = next.point.map((x, i) => (x - from[i]) / (side * length));
    stride = length * Math.min(3, ROOT.step / Math.max(rise, 0));
    if (rise > 0) steps.push([next.point[coordinate], side * (root += rise)]);
  }
  return steps.length > 0 ? steps : [[mode.point[coordinate] + side * sd, side]];
}

/** Reads `ys` at x off the broken line through the points, whose end pieces run on for ever. */
export function interpolate(xs: readonly number[], ys: readonly number[], x: number): number {
  let i = 1;
  while (i < xs.length - 1 && xs[i] < x) i++;
  return ys[i - 1] + ((ys[i] - ys[i - 1]) * (x - xs[i - 1])) / (xs[i] - xs[i - 1]);
}
