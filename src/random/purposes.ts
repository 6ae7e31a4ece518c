import { PURPOSE } from './stream.js';

/** One purpose for each use of random numbers in the extensions. */
export const USE = {
  effectsOrder: PURPOSE.extensions,
  effectsStart: PURPOSE.extensions + 1,
  effectsMove: PURPOSE.extensions + 2,
  effectsShrinkage: PURPOSE.extensions + 3,
  exposureStart: PURPOSE.extensions + 4,
  exposureStep: PURPOSE.extensions + 5,
  strainsStart: PURPOSE.extensions + 6,
  strainsStep: PURPOSE.extensions + 7,
  strainsRates: PURPOSE.extensions + 8,
  fitness: PURPOSE.extensions + 9,
  traitsStart: PURPOSE.extensions + 10,
  traitsStep: PURPOSE.extensions + 11,
  simulate: PURPOSE.extensions + 12,
  effectsDraws: PURPOSE.extensions + 40,
} as const;
