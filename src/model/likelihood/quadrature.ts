// ∫ e^g(v) dv for the log rate v of one species. The integrand is a mixture of log-gamma
// densities: smooth, so that the trapezoid rule converges exponentially and a step of about one
// standard deviation is enough.

type LogIntegrand = (v: number) => number;

const STEP_IN_SDS = 1.15;
const LONGEST_JUMP = 3;
/** The error of a tail has one sign in all species; that of a coarse step averages out. */
const TAIL_TOLERANCE = 2e-6;
const LOG_STEP_TOLERANCE = Math.log(5e-5);
const MAX_SEARCHES = 40;
const MAX_HALVINGS = 12;
const MAX_NODES = 1 << 16;

/** Values of g at `first`, `first + step`, … */
interface Grid {
  first: number;
  step: number;
  values: number[];
}

/** The 4 allows for the double-exponential fall on the right of a broad integrand. */
function stepFor(shape: number): number {
  return STEP_IN_SDS / Math.sqrt(shape + 4);
}

/** Three nodes near the mode, found by fitting a v − c eᵛ to three nodes again and again. */
export function findPeak(g: LogIntegrand, start: number, startShape: number): Grid {
  let centre = start;
  let step = stepFor(startShape);
  let low = -Infinity;
  let high = Infinity;
  for (let search = 1; ; search++) {
    const values = [g(centre - step), g(centre), g(centre + step)];
    const [left, middle, right] = values;
    const decay = (2 * middle - left - right) / (2 * Math.cosh(step) - 2);
    const shape = ((right - left) / 2 + decay * Math.sinh(step)) / step;
    const fits = decay > 0 && shape > 0;
    const jump = fits ? Math.log(shape / decay) : Math.sign(right - left);
    const wanted = fits ? stepFor(shape) : step;
    const settled = Math.abs(jump) < 2 * step && wanted > 0.9 * step && wanted < 1.5 * step;
    if (settled || high - low < step || search === MAX_SEARCHES) {
      return { first: centre - step, step, values };
    }
    if (right > middle) low = centre;
    else if (left > middle) high = centre;
    centre += Math.max(-LONGEST_JUMP, Math.min(jump, LONGEST_JUMP));
    if (!(centre > low && centre < high) && high - low < Infinity) centre = (low + high) / 2;
    step = wanted;
  }
}

/** The sum of e^(value − top). */
function mass(values: readonly number[], top: number): number {
  let sum = 0;
  for (const value of values) sum += Math.exp(value - top);
  return sum;
}

/** What follows a term in a geometric series, over that term. */
export function geometricRest(logRatio: number): number {
  return logRatio < 0 ? 1 / Math.expm1(-logRatio) : Infinity;
}

/**
 * Whether a geometric series from the two outermost nodes stands in for all further ones: either
 * they hardly matter, or their log ratio has reached its `limit`.
 */
function tailIsKnown(outer: number, inner: number, top: number, limit: number): boolean {
  const weight = Math.exp(outer - top);
  const rest = geometricRest(outer - inner);
  if (weight === 0) return true;
  const doubt = Math.min(rest * Math.exp(outer - inner), Math.abs(rest - geometricRest(limit)));
  return weight * doubt < TAIL_TOLERANCE;
}

function extendToTails(g: LogIntegrand, grid: Grid, leftSlope: number): void {
  const { step, values } = grid;
  let top = largest(values);
  while (!tailIsKnown(values[values.length - 1], values[values.length - 2], top, -Infinity)) {
    values.push(checked(g(grid.first + values.length * step), values));
    top = Math.max(top, values[values.length - 1]);
  }
  while (!tailIsKnown(values[0], values[1], top, -leftSlope * step)) {
    grid.first -= step;
    values.unshift(checked(g(grid.first), values));
    top = Math.max(top, values[0]);
  }
}

function checked(value: number, values: readonly number[]): number {
  if (Number.isNaN(value) || values.length > MAX_NODES) {
    throw new RangeError('The likelihood cannot be computed at such extreme parameters.');
  }
  return value;
}

function largest(values: readonly number[]): number {
  return values.reduce((top, value) => Math.max(top, value));
}

/**
 * Whether the step is too long at a node, from its value less the largest and its second
 * difference d. On a Gaussian the rule errs by about e^(−2π²/d).
 */
export function isCoarse(height: number, bend: number): boolean {
  return height - (2 * Math.PI ** 2) / Math.abs(bend) > LOG_STEP_TOLERANCE;
}

function isResolved({ values }: Grid): boolean {
  const top = largest(values);
  for (let i = 1; i < values.length - 1; i++) {
    if (isCoarse(values[i] - top, values[i - 1] - 2 * values[i] + values[i + 1])) return false;
  }
  return true;
}

function halve(g: LogIntegrand, { first, step, values }: Grid): Grid {
  const finer = values.flatMap((value, i) => (i ? [g(first + (i - 0.5) * step), value] : [value]));
  return { first, step: step / 2, values: finer };
}

function logSum({ step, values }: Grid): number {
  const top = largest(values);
  const beyond = (outer: number, inner: number) => {
    const weight = Math.exp(outer - top);
    return weight > 0 ? weight * geometricRest(outer - inner) : 0;
  };
  const last = values.length - 1;
  const tails = beyond(values[0], values[1]) + beyond(values[last], values[last - 1]);
  return top + Math.log(step * (mass(values, top) + tails));
}

/**
 * log ∫ e^g, to within 1e-4. `start` and `shape` guess the mode and the precision there;
 * `leftSlope` is the limit of g′ at −∞, which may be close to 0.
 */
export function logIntegral(
  g: LogIntegrand,
  start: number,
  shape: number,
  leftSlope: number,
): number {
  let grid = findPeak(g, start, shape);
  for (let halvings = 0; ; halvings++) {
    extendToTails(g, grid, leftSlope);
    if (isResolved(grid) || halvings === MAX_HALVINGS) return logSum(grid);
    grid = halve(g, grid);
  }
}
