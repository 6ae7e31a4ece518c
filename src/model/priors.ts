import { logistic } from '../numeric/special.js';
import type { DetectionKind } from './detection.js';

export const MODELS = ['flexible', 'gg', 'gamma'] as const;
export type Model = (typeof MODELS)[number];

export interface Normal {
  mean: number;
  sd: number;
}

/** Every prior is normal on an unconstrained scale. */
export interface Priors {
  /** On logit α₀ under `gg`, and on −log(1 − α₀) under `flexible`. */
  alpha0: Normal;
  /** On log θ₀. */
  theta0: Normal;
  /** On logit α_j, cut at α_j = 0.99. */
  alpha: Normal;
  /** On log θ_j. */
  theta: Normal;
  /** On log ζ_j. */
  zeta: Normal;
}

export const DEFAULT_PRIORS: Priors = {
  alpha0: { mean: 0, sd: 1 },
  theta0: { mean: 0, sd: 1 },
  alpha: { mean: 0, sd: 1 },
  theta: { mean: 0, sd: 1 },
  zeta: { mean: 0, sd: 5 },
};

/** The priors of detection and habitats. A run records those that it uses. */
export interface LayerPriors {
  /** On logit δ. */
  detectionFloor: Normal;
  /** On m. */
  detectionMidpoint: Normal;
  /** On log s. */
  detectionSlope: Normal;
  /** On log a, cut at `SMALLEST_HABITAT_SHAPE` and `largestHabitatShape`. */
  habitatShape: Normal;
}

export const DEFAULT_LAYER_PRIORS: LayerPriors = {
  detectionFloor: { mean: 0, sd: 5 },
  detectionMidpoint: { mean: 1, sd: 1 },
  detectionSlope: { mean: 0.7, sd: 1 },
  habitatShape: { mean: 0, sd: 5 },
};

/** Below this habitats share next to no species, and the sampler's grid of rates is too short. */
export const SMALLEST_HABITAT_SHAPE = 1e-3;

/** Beyond 30 habitats hardly differ. A prior that is centred higher moves the cut up with it. */
export function largestHabitatShape({ mean }: Normal): number {
  return Math.max(30, 2 * Math.exp(mean));
}

export const MAX_ALPHA = 0.99;

/** Which parameters are free, and their priors. Under `gamma`, α₀ and every α_j are 0. */
export interface ModelSpec {
  model: Model;
  zeta: 'learn' | number;
  priors: Priors & Partial<LayerPriors>;
  /** Absent means `none`. */
  detection?: 'none' | DetectionKind;
}

/** α₀ from its value on the prior's scale. */
export function constrainAlpha0(model: Model, x: number): number {
  if (model === 'gamma') return 0;
  return model === 'gg' ? logistic(x) : -Math.expm1(-x);
}

/** Up to a constant. */
export function logPrior({ mean, sd }: Normal, x: number): number {
  const z = (x - mean) / sd;
  return -0.5 * z * z;
}
