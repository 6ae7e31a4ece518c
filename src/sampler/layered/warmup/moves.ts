import { AXES, freeAxes } from '../../marginal/coordinates.js';
import type { LayeredBatch } from '../batch.js';
import { CurveMove } from '../moves/curve.js';
import { GroupMove } from '../moves/groups.js';
import { HabitatMove } from '../moves/habitats.js';
import { ScaleMove } from '../moves/scales.js';
import { ShapeMove } from '../moves/shape.js';
import type { Stage } from './stages.js';
import { TunedCurve } from './tuned-curve.js';
import { TunedMembers } from './tuned-members.js';
import { TunedMove, type MoveName, type Tuned } from './tuned-move.js';
import { TunedCarriedShape } from './tuned-shape.js';

/** With more groups the sheared curve is costly and mixes well, so it moves in every other iteration. */
const MANY_GROUPS = 100;

/** Only the groups that keep their probes pay for them, and those that gain decide when a fit stops. */
const PAYOFF = { best: 1.5, each: 1.1 };

/** The moves that a model has, in the order in which they follow the update of the rates. */
export class Moves {
  readonly all: Tuned[];
  readonly groups: TunedMove;
  readonly members?: TunedMembers;
  private readonly sheared?: TunedCurve;
  private readonly hasManyGroups: boolean;

  constructor(batches: readonly LayeredBatch[], everyMove: boolean) {
    const { spec, layout, detection } = batches[0].problem;
    const axes = freeAxes(spec);
    this.hasManyGroups = detection === 'cell' && layout.cells.groups > MANY_GROUPS;
    this.groups = new TunedMove('groups', axes, batches, (batch) => new GroupMove(batch), {
      alphaPrior: spec.priors.alpha,
      payoff: PAYOFF,
    });
    this.all = [this.groups];
    if (detection === 'cell') this.all.push((this.sheared = new TunedCurve(batches)));
    if (detection === 'total')
      this.all.push(new TunedMove('curve', [...AXES], batches, (batch) => new CurveMove(batch)));
    if (layout.hasHabitats) {
      const shape = new TunedMove('shape', [0, 1], batches, (batch) => new ShapeMove(batch));
      this.all.push(
        shape,
        new TunedMove('scales', [1], batches, (batch) => new ScaleMove(batch)),
        (this.members = new TunedMembers(this.groups, everyMove)),
        new TunedCarriedShape(shape, axes, everyMove),
      );
    }
    this.all.push(new TunedMove('habitats', axes, batches, (batch) => new HabitatMove(batch)));
  }

  at({ iteration, learning, climbs, endsClimb, movesShared, carriesShape }: Stage): Tuned[] {
    const pauses = iteration % 2 === 0 && !endsClimb;
    // Whole habitats move only on the long way to the mode.
    const rests: Partial<Record<MoveName, boolean>> = {
      habitats: !climbs || pauses,
      curve: !movesShared || (pauses && !learning && this.hasManyGroups),
      shape: !movesShared,
      'carried shape': !carriesShape,
    };
    return this.all.filter(({ name }) => !rests[name]);
  }

  async measureShear(): Promise<void> {
    await this.sheared?.measureShear(this.groups);
  }
}
