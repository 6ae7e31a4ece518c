import { Schedule, type Plan } from '../marginal/warmup/schedule.js';

/** A warm-up this long climbs a second time, once the slowest directions have settled. */
const LONG_WARMUP = 50;
const SECOND_CLIMB = { after: 0.2, iterations: 3 };

/** The shears are measured when a climb has so many iterations left. */
const SHEARS_BEFORE_END = [7, 2];

const ITERATIONS_PER_WALK = 4;

export interface Stage extends Plan {
  /** Newton steps take the place of the guided ones. */
  climbs: boolean;
  /** The curve and the shape wait until the groups are near their modes. */
  movesShared: boolean;
  measuresShears: boolean;
  endsClimb: boolean;
}

/** The plain sampler's schedule, with what this one adds to it. */
export class Stages extends Schedule {
  stage(iteration: number, guided: boolean): Stage {
    const { newtonIterations: first, warmup } = this;
    const long = warmup >= LONG_WARMUP;
    const second = first + Math.ceil(SECOND_CLIMB.after * (warmup - first));
    const end = long && iteration >= second ? second + SECOND_CLIMB.iterations : first;
    const left = end - 1 - iteration;
    const plan = this.plan(iteration, guided);
    return {
      ...plan,
      walks: plan.walks || iteration % ITERATIONS_PER_WALK === 0,
      climbs: left >= 0,
      movesShared: !long || iteration >= first / 5,
      measuresShears: SHEARS_BEFORE_END.includes(left),
      endsClimb: left === 0,
    };
  }
}
