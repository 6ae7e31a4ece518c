// Denoisers drop small counts. A true count n is reported with chance d(n), and else reads as 0.
import { logistic } from '../numeric/special.js';

/** `cell` filters each sample's count, and `total` each species' sum over all samples. */
export const DETECTION_KINDS = ['cell', 'total'] as const;
export type DetectionKind = (typeof DETECTION_KINDS)[number];

/** Larger counts are always reported. */
export const LARGEST_FILTERED = 32;

export interface Detection {
  kind: DetectionKind;
  /** δ, the curve's height at one read. */
  floor: number;
  /** m, the log of the count at which it has risen half way. */
  midpoint: number;
  /** s, its steepness in the log of the count. */
  slope: number;
}

function height({ floor, midpoint, slope }: Detection, count: number): number {
  if (count === 1) return floor;
  return floor + (1 - floor) * logistic(slope * (Math.log(count) - midpoint));
}

/** d(n), which is 0 for no reads. */
export function detectionChance(detection: Detection, count: number): number {
  if (count > LARGEST_FILTERED) return 1;
  return count === 0 ? 0 : height(detection, count) / height(detection, LARGEST_FILTERED + 1);
}

/** d(0) to d(`LARGEST_FILTERED`). */
export function detectionChances(detection: Detection): Float64Array {
  const chances = new Float64Array(LARGEST_FILTERED + 1);
  const top = height(detection, LARGEST_FILTERED + 1);
  for (let n = 1; n <= LARGEST_FILTERED; n++) chances[n] = height(detection, n) / top;
  return chances;
}
