import type { Hyperparameters } from '../model/parameters.js';
import type { Detection } from '../model/detection.js';
import {
  constrainAlpha0,
  DEFAULT_LAYER_PRIORS,
  largestHabitatShape,
  MAX_ALPHA,
  SMALLEST_HABITAT_SHAPE,
  type LayerPriors,
  type ModelSpec,
  type Normal,
} from '../model/priors.js';
import { logistic } from '../numeric/special.js';
import type { Stream } from '../random/stream.js';
import { normal } from '../random/variates.js';
import { InputError } from '../common/errors.js';

const MAX_TRIES = 100_000;

function drawNormal(stream: Stream, { mean, sd }: Normal): number {
  return mean + sd * normal(stream);
}

function drawAlpha(stream: Stream, prior: Normal): number {
  for (let tries = 0; tries < MAX_TRIES; tries++) {
    const alpha = logistic(drawNormal(stream, prior));
    if (alpha <= MAX_ALPHA) return alpha;
  }
  throw new InputError(
    `The prior of alpha lies above ${MAX_ALPHA}, where it is cut. Lower its mean.`,
  );
}

export function drawCurve(stream: Stream, priors: LayerPriors): Omit<Detection, 'kind'> {
  return {
    floor: logistic(drawNormal(stream, priors.detectionFloor)),
    midpoint: drawNormal(stream, priors.detectionMidpoint),
    slope: Math.exp(drawNormal(stream, priors.detectionSlope)),
  };
}

/** The cut lies above the prior's median, so most tries succeed. */
export function drawHabitatShape(stream: Stream, prior: Normal): number {
  for (;;) {
    const shape = Math.exp(drawNormal(stream, prior));
    if (shape >= SMALLEST_HABITAT_SHAPE && shape <= largestHabitatShape(prior)) return shape;
  }
}

/** One draw from the prior that a fit with the same `spec` uses. It has habitats if they have a prior. */
export function drawHyperparameters(
  stream: Stream,
  { model, zeta, priors, detection: kind = 'none' }: ModelSpec,
  groups: number,
): Hyperparameters {
  return {
    alpha0: constrainAlpha0(model, drawNormal(stream, priors.alpha0)),
    theta0: Math.exp(drawNormal(stream, priors.theta0)),
    groups: Array.from({ length: groups }, () => ({
      alpha: model === 'gamma' ? 0 : drawAlpha(stream, priors.alpha),
      theta: Math.exp(drawNormal(stream, priors.theta)),
      zeta: zeta === 'learn' ? Math.exp(drawNormal(stream, priors.zeta)) : zeta,
    })),
    ...(kind !== 'none' && {
      detection: { kind, ...drawCurve(stream, { ...DEFAULT_LAYER_PRIORS, ...priors }) },
    }),
    ...(priors.habitatShape && { habitatShape: drawHabitatShape(stream, priors.habitatShape) }),
  };
}
