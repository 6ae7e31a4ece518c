import { Schedule, type Plan } from '../../marginal/warmup/schedule.js';

/** A warm-up this long climbs a second time, once the slowest directions have settled. */
const LONG_WARMUP = 50;

/** A slow group's proposal finds its width only over several windows. */
const WINDOW_ENDS = [0.04, 0.14, 0.24, 0.38, 0.6, 1];
const SECOND_CLIMB = { after: WINDOW_ENDS[1], iterations: 3 };

/** The shears are measured when a climb has so many iterations left. */
const SHEARS_BEFORE_END = [7, 2];

/** Of a climb, the shape's costly move takes only so many. */
const LAST_STEPS = 6;

const ITERATIONS_PER_WALK = 4;

export interface Stage extends Plan {
  /** Newton steps take the place of the guided ones. */
  climbs: boolean;
  /** The curve and the shape wait until the groups are near their modes. */
  movesShared: boolean;
  carriesShape: boolean;
  measuresShears: boolean;
  /** Chains that are still in a poor mode are moved out of it. */
  comparesModes: boolean;
  endsClimb: boolean;
}

/** The plain sampler's schedule, with what this one adds to it. */
export class Stages extends Schedule {
  constructor(warmup: number) {
    super(warmup, WINDOW_ENDS);
  }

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
      carriesShape: left < LAST_STEPS,
      measuresShears: SHEARS_BEFORE_END.includes(left),
      comparesModes: long && iteration === second,
      endsClimb: left === 0,
    };
  }
}
