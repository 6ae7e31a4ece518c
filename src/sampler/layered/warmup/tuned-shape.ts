import type { SamplerState } from '../../../run/types.js';
import { ZETA } from '../../marginal/coordinates.js';
import { CarriedShapeMove } from '../moves/shape.js';
import type { Stage } from './stages.js';
import { TunedMove } from './tuned-move.js';
import { barFor } from './bar.js';

/** The move is needed if the shape's variance is this many times that given the rates. */
const HELD = { least: 4, most: 8, cells: 30_000 };
const DRAWS_TO_JUDGE = 70;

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
    const { tuning } = this.held;
    if (this.always || !endsWindow || tuning.draws < DRAWS_TO_JUDGE) return;
    const cells = this.batches[0].problem.layout.cells.byGroup.count.length;
    this.dropped[0] = Number(tuning.dependence(0) < barFor(HELD, cells));
  }
}
