import type { SamplerState } from '../../../run/types.js';
import { ZETA } from '../../marginal/coordinates.js';
import { CarriedShapeMove } from '../moves/shape.js';
import type { Stage } from './stages.js';
import { TunedMove } from './tuned-move.js';
import { barFor } from './bar.js';
import { FEW_GROUPS } from '../kernels/aim.js';

/** The move is needed if the shape's variance is this many times that given the rates. */
const HELD = { least: 4, most: 8, cells: 30_000 };
const DRAWS_TO_JUDGE = 70;
/** Below this shape one cluster says more of a factor than its prior does, so the rates cannot hold it. */
const FREE_SHAPE = 2;

/** The shape's move with the rates carried. It costs two passes, so warm-up drops it unless it is needed. */
export class TunedCarriedShape extends TunedMove {
  private readonly dropped = new Float64Array(1);

  /** `held` is the shape's move with the rates held, which must learn after this one. */
  constructor(
    private readonly held: TunedMove,
    groupAxes: number[],
    private readonly always: boolean,
  ) {
    const axes = [0, 1, ...groupAxes.filter((axis) => axis === ZETA)];
    super('carried shape', axes, held.batches, (batch) => new CarriedShapeMove(batch));
  }

  override get arrays(): SamplerState {
    return { ...super.arrays, dropped: this.dropped };
  }

  override async step(i: number, stage: Stage): Promise<void> {
    if (!this.dropped[0]) await super.step(i, stage);
  }

  override learn(endsWindow: boolean): void {
    if (this.dropped[0]) return;
    super.learn(endsWindow);
    if (this.always || !endsWindow) return;
    const { tuning } = this.held;
    const { cells, habitats } = this.batches[0].problem.layout;
    // In habitats of few groups, those groups' own scatter can stand in for the factors'.
    const isFree =
      cells.groups > FEW_GROUPS * habitats &&
      this.batches.every(({ chains }) =>
        chains.every((one) => Math.exp(one.logShape) < FREE_SHAPE),
      );
    const bar = barFor(HELD, cells.byGroup.count.length);
    this.dropped[0] = Number(
      isFree || (tuning.draws >= DRAWS_TO_JUDGE && tuning.dependence(0) < bar),
    );
  }
}
