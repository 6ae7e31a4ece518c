import type { SamplerState } from '../../../run/types.js';
import { AXES } from '../../marginal/coordinates.js';
import type { LayeredBatch } from '../batch.js';
import { CurveMove, leversOf } from '../moves/curve.js';
import { mapPlaces } from '../moves/move.js';
import { force, stepsAlong, waysToModes } from './climb.js';
import { TunedMove } from './tuned-move.js';
import { clamp } from '../../../numeric/special.js';
import { median } from '../../../numeric/summary.js';

/** A measurement is noisy, so the later ones are averaged with the first. */
const TRUST_IN_CORRECTIONS = 0.6;
/** In median absolute deviations among the groups. */
const FARTHEST = 4;

/** Where a group's posterior is flat its mode leaps, and one such slope would hold the curve still. */
function withoutOutliers(slopes: number[]): number[] {
  const middle = median(slopes);
  const reach = FARTHEST * median(slopes.map((slope) => Math.abs(slope - middle)));
  return slopes.map((slope) => middle + clamp(slope - middle, reach));
}

/** The curve's move under `cell`, with the shear by which the groups follow it. */
export class TunedCurve extends TunedMove {
  constructor(
    batches: readonly LayeredBatch[],
    private readonly shear = new Float64Array(9 * batches[0].problem.groups),
  ) {
    super('curve', [...AXES], batches, (batch) => new CurveMove(batch, shear));
  }

  override get arrays(): SamplerState {
    return { ...super.arrays, shear: this.shear };
  }

  /**
   * Nudges each axis in turn, and adds to the shear how far the modes of the follower's blocks
   * then lie from where the shear took them.
   */
  async measureShear(follower: TunedMove): Promise<void> {
    const { batches, moves, shear } = this;
    const { groups } = batches[0].problem;
    await Promise.all(batches.map((batch) => batch.retally()));
    const trust = shear.some(Boolean) ? TRUST_IN_CORRECTIONS : 1;
    const ways = (i: number) => waysToModes(follower.climber(i));
    const before = await Promise.all(batches.map((_, i) => ways(i)));
    for (const axis of this.axes) {
      const ofBatches = await Promise.all(
        moves.map(async (move, i) => {
          const from = mapPlaces(move, (block, c) => move.present(block, c));
          const to = stepsAlong(this.climber(i), axis);
          await force(move, to);
          const after = await ways(i);
          await force(move, from);
          return from.map((point, c) => ({
            size: leversOf(to[c])[axis] - leversOf(point)[axis],
            lag: (block: number, k: number) =>
              after[block * move.chains + c][k] - before[i][block * move.chains + c][k],
          }));
        }),
      );
      const nudges = ofBatches.flat();
      for (const k of AXES) {
        const at = (j: number) => 3 * (axis * groups + j) + k;
        const slopes = Array.from({ length: groups }, (_, j) => {
          const missed = median(nudges.map(({ size, lag }) => lag(j, k) / size));
          return shear[at(j)] + trust * (Number.isFinite(missed) ? missed : 0);
        });
        withoutOutliers(slopes).forEach((slope, j) => (shear[at(j)] = slope));
      }
    }
  }
}
