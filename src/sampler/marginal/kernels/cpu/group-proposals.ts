// The twin of shaders/sampler/marginal/group-proposals.wgsl.
import type { Stream } from '../../../../random/stream.js';
import { logisticLogDensity, logisticNoise, pairedNoise } from '../pairs.js';
import { GUIDE, SLOTS } from '../engine.js';
import { bend, FORM } from '../group-form.js';
import type { Point } from './shapes.js';
import { clamp } from '../../../../numeric/special.js';
import { log, softplus } from '../../../../numeric/quick.js';

const TAIL_LENGTH = 3.5;
const LARGEST_PROBE = 1e4;

/** The width of the random walk's box, in logistic scales. */
const WALK_WIDTH = 7;

/** By slot, for logit α, log κ_j, log ζ and the choice of its tail. */
const uniforms = Array.from({ length: 4 }, () => new Float64Array(SLOTS));
const noise = Array.from({ length: 3 }, () => new Float64Array(SLOTS));

/** As ζ rises along the curve, α matters less to the likelihood and its noise must widen. */
function widening(curve: number): number {
  return 1 + Math.min(Math.max(0.75 * curve, 0), 1);
}

/** `from` moved by two standard noises and an offset in log ζ. */
function moved(form: Float32Array, from: Point, by: Point, curve: number): Point {
  const alpha = by[0];
  const kappaNoise = form[FORM.kappaByAlpha] * alpha + form[FORM.kappaScale] * by[1];
  return [
    from[0] + form[FORM.alphaSlope] * curve + form[FORM.alphaScale] * alpha,
    from[1] + form[FORM.kappaSlope] * curve + kappaNoise,
    from[2] + by[2],
  ];
}

/** What is left of each offset from the centre when the earlier coordinates have had their say. */
function residuals(form: Float32Array, point: Point, centre: Point): Point {
  const zeta = point[2] - centre[2];
  const curve = bend(zeta);
  const alpha = point[0] - centre[0] - form[FORM.alphaSlope] * curve;
  const share = form[FORM.alphaScale] > 0 ? form[FORM.kappaByAlpha] / form[FORM.alphaScale] : 0;
  return [alpha, point[1] - centre[1] - form[FORM.kappaSlope] * curve - share * alpha, zeta];
}

function zetaLogDensity(form: Float32Array, zeta: number): number {
  if (zeta >= 0) return logisticLogDensity(zeta, form[FORM.zetaRight]);
  const share = form[FORM.tailShare];
  const thinned = logisticLogDensity(zeta, form[FORM.zetaLeft]) + log(1 - 2 * share);
  const tail = zeta / TAIL_LENGTH + log(Math.max(share, 1e-30) / TAIL_LENGTH);
  return thinned + softplus(tail - thinned);
}

export function proposalLogDensity(form: Float32Array, point: Point, centre: Point): number {
  const left = residuals(form, point, centre);
  return (
    zetaLogDensity(form, left[2]) +
    logisticLogDensity(left[0], widening(bend(left[2])) * form[FORM.alphaScale]) +
    logisticLogDensity(left[1], form[FORM.kappaScale])
  );
}

function drawn(form: Float32Array, centre: Point, slot: number): Point {
  const signed = noise[2][slot];
  const zeta =
    signed < 0 && uniforms[3][slot] < 2 * form[FORM.tailShare]
      ? TAIL_LENGTH * log(1 + signed)
      : logisticNoise(signed) * form[signed < 0 ? FORM.zetaLeft : FORM.zetaRight];
  const curve = bend(zeta);
  return moved(
    form,
    centre,
    [widening(curve) * logisticNoise(noise[0][slot]), logisticNoise(noise[1][slot]), zeta],
    curve,
  );
}

function walked(form: Float32Array, present: Point): Point {
  const [alpha, kappa, zeta] = uniforms.map((axis) => WALK_WIDTH * (axis[1] - 0.5));
  const step = ((form[FORM.zetaLeft] + form[FORM.zetaRight]) / 2) * zeta;
  return moved(form, present, [alpha, kappa, step], step);
}

/** Moves `centre`, the guide's intercept, by the three probes from `probes[first]` on. */
export function guidedCentre(
  guide: Float32Array,
  centre: Point,
  probes: Float32Array,
  first: number,
): Point {
  for (let k = 0; k < 3; k++) {
    const probe = clamp(probes[first + k], LARGEST_PROBE);
    for (let axis = 0; axis < 3; axis++) centre[axis] += guide[GUIDE.gain + 4 * k + axis] * probe;
  }
  return centre;
}

/** The four slots' points, of which the first is `present`. */
export function propose(
  form: Float32Array,
  present: Point,
  centre: Point,
  walks: boolean,
  stream: Stream,
): Point[] {
  for (let slot = 1; slot < SLOTS; slot++) {
    for (let axis = 0; axis < uniforms.length; axis++) uniforms[axis][slot] = stream.uniform32();
  }
  const held = residuals(form, present, centre);
  for (let axis = 0; axis < 3; axis++) pairedNoise(uniforms[axis], held[axis], walks, noise[axis]);
  const second = walks ? walked(form, present) : drawn(form, centre, 1);
  return [present, second, drawn(form, centre, 2), drawn(form, centre, 3)];
}
