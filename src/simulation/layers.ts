// The filter and the habitats of a design.
import { InputError } from '../common/errors.js';
import type { Hyperparameters } from '../model/parameters.js';
import { DEFAULT_LAYER_PRIORS } from '../model/priors.js';
import type { Stream } from '../random/stream.js';
import type { Habitats } from '../table/types.js';
import type { CheckedOptions } from './options.js';
import { drawCurve, drawHabitatShape } from './prior.js';

/** Near what DADA2's tables and studies of several body sites give. */
const USUAL_CURVE = { floor: 0.01, midpoint: 1.5, slope: 2 };
const USUAL_SHAPE = 0.3;

export function settleDetection(
  stream: Stream,
  options: CheckedOptions,
  samples: readonly number[],
): Pick<Hyperparameters, 'detection'> {
  const { detection: kind = 'none', detectionFloor, detectionMidpoint, detectionSlope } = options;
  if (kind === 'none') {
    if ((detectionFloor ?? detectionMidpoint ?? detectionSlope) === undefined) return {};
    throw new InputError('A detection curve needs --detection cell or --detection total.');
  }
  if (kind === 'cell' && samples.some((count) => count > 1)) {
    throw new InputError(
      '--detection cell needs one sample in each group. Give --samples 1, or --detection total.',
    );
  }
  const base = options.fromPrior ? drawCurve(stream, DEFAULT_LAYER_PRIORS) : USUAL_CURVE;
  return {
    detection: {
      kind,
      floor: detectionFloor ?? base.floor,
      midpoint: detectionMidpoint ?? base.midpoint,
      slope: detectionSlope ?? base.slope,
    },
  };
}

/** Habitats are runs of consecutive groups, so that they cut across the classes A and B. */
export function settleHabitats(
  stream: Stream,
  { habitats: count, habitatShape, fromPrior }: CheckedOptions,
  groups: number,
): { habitats: Habitats; habitatShape: number } | undefined {
  if (count === undefined) {
    if (habitatShape === undefined) return undefined;
    throw new InputError('--habitat-shape needs --habitats, their number.');
  }
  if (count > groups) {
    throw new InputError(`${groups} groups cannot fill ${count} habitats. Raise --groups.`);
  }
  return {
    habitats: {
      names: Array.from({ length: count }, (_, k) => `H${k + 1}`),
      ofGroup: Uint32Array.from({ length: groups }, (_, j) => Math.floor((j * count) / groups)),
    },
    habitatShape:
      habitatShape ??
      (fromPrior ? drawHabitatShape(stream, DEFAULT_LAYER_PRIORS.habitatShape) : USUAL_SHAPE),
  };
}
