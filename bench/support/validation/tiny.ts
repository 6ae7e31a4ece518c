import { DEFAULT_LAYER_PRIORS, DEFAULT_PRIORS, type ModelSpec } from '../../../src/model/priors.js';
import { logit } from '../../../src/numeric/special.js';
import { asGroups, asHabitats } from './chains.js';
import { sparse } from './direct.js';

const priors = { ...DEFAULT_PRIORS, zeta: { mean: -1, sd: 1.5 } };

/** A table small enough to integrate over, with counts on both sides of the polynomial range. */
export const TINY = {
  // prettier-ignore
  rows: [[1, 0], [0, 1], [2, 0], [1, 3], [0, 12], [25, 9]],
  exposure: [1, 2.5],
  specs: [
    { model: 'flexible', zeta: 'learn', priors },
    { model: 'gg', zeta: 0.3, priors },
    { model: 'gamma', zeta: 'learn', priors },
  ] satisfies ModelSpec[],
};

/** Narrow enough for draws from the prior to cover the posterior. */
const { habitatShape, ...withCurve } = {
  ...DEFAULT_LAYER_PRIORS,
  alpha0: { mean: 0.2, sd: 0.5 },
  theta0: { mean: 1.3, sd: 0.5 },
  alpha: { mean: -0.5, sd: 0.7 },
  theta: { mean: 0.3, sd: 0.5 },
  zeta: { mean: -2, sd: 0.8 },
  detectionFloor: { mean: -1.5, sd: 1.5 },
  habitatShape: { mean: 0, sd: 1.5 },
};

// prettier-ignore
const FILTERED = sparse([[3, 0, 0], [0, 0, 2], [0, 4, 0], [1, 5, 0], [0, 0, 12], [6, 0, 3], [9, 35, 0]]);

function layered(detection: ModelSpec['detection'], withHabitats: boolean) {
  const priors = withHabitats ? { ...withCurve, habitatShape } : withCurve;
  return {
    name: withHabitats ? `${detection} with habitats` : `${detection}`,
    counts: asGroups(FILTERED, [1, 2.5, 1.5], withHabitats ? asHabitats(0, 0, 1) : undefined),
    spec: { model: 'flexible', zeta: 'learn', priors, detection } satisfies ModelSpec,
  };
}

/** The same for detection and habitats. */
export const TINY_LAYERED = [layered('cell', false), layered('cell', true), layered('total', true)];

/** A scale on which the parameter has light tails. */
export function onLogScale(name: string, value: number): number {
  if (name === 'alpha0') return -Math.log1p(-value);
  if (name === 'midpoint') return value;
  return name.startsWith('alpha') || name === 'floor' ? logit(value) : Math.log(value);
}
