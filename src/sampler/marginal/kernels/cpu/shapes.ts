// A group's cell law at a point: the twin of `slots_at` and `log_theta` in group-records.wgsl.
import { stirlingTriangle, type CellShape } from '../../../../model/cell-law.js';
import { clamp, expm1Over, logistic, softplus } from '../../../../numeric/special.js';
import { MAX_ALPHA } from '../../../../model/priors.js';
import { LOG_BOUND } from '../engine.js';

export type Point = [logitAlpha: number, logKappa: number, logZeta: number];

/** A shape with what its small cells share. */
export interface PreparedShape extends CellShape {
  scale: number;
  triangle: Float64Array;
}

export function pointAt(values: Float32Array, at: number): Point {
  return [values[at], values[at + 1], values[at + 2]];
}

/** The host rejects points beyond the bounds; here they need only stay finite. It fills `triangle`. */
export function shapeAt(
  [logitAlpha, logKappa, logZeta]: Point,
  logExposure: number,
  triangle: Float64Array<ArrayBuffer>,
): PreparedShape {
  const alpha = Math.min(logistic(Math.max(logitAlpha, -2 * LOG_BOUND)), MAX_ALPHA);
  const logRatio = clamp(logExposure - logZeta, LOG_BOUND);
  const logTilt = softplus(logRatio);
  const unit = expm1Over(-alpha, logTilt);
  const logScale = Math.min(clamp(logKappa, LOG_BOUND) - Math.log(unit), LOG_BOUND);
  const scale = Math.exp(logScale);
  const logP = -softplus(-logRatio);
  stirlingTriangle(alpha, triangle);
  return {
    alpha,
    logBeta: Math.log1p(-alpha),
    logScale,
    logTilt,
    logP,
    kappa: scale * unit,
    scale,
    triangle,
  };
}

export function logThetaAt(
  { alpha, logScale, logTilt }: PreparedShape,
  [, , logZeta]: Point,
): number {
  return logScale - alpha * (logZeta + logTilt);
}
