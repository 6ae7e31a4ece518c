// The move of single groups with their habitat's rates all but integrated out. The group's mates
// follow it, since what one sample does not explain of their differences the others must.
import { Matrix } from 'ml-matrix';
import { clamp } from '../../../numeric/special.js';
import { quantile } from '../../../numeric/summary.js';
import { AXES } from '../../marginal/coordinates.js';
import type { Point } from '../../marginal/kernels/cpu/shapes.js';
import { fitGain } from '../../marginal/warmup/fit-proposal.js';
import type { LayeredBatch } from '../batch.js';
import { listOf } from '../kernels/layout.js';
import { HabitatMove } from './habitats.js';

/** Places in a group's record of how its mates follow: along each axis, a lever's middle and reach; then slopes by lever. */
export const FOLLOWING = { middles: 0, reaches: 3, slopes: 6, stride: 15 } as const;

/** Hints are scaled up to the size of probes, for which their regression is made. */
export const HINT_UNIT = 10;

/** A slope is cut by this much of a correlation, which a window's noise can give. */
const NOISE = 0.15;

/** Levers level off, as the likelihood does at both ends of ζ. */
function leversOf(record: ArrayLike<number>, point: ArrayLike<number>): number[] {
  return AXES.map((axis) => {
    const reach = record[FOLLOWING.reaches + axis];
    return reach > 0 ? Math.tanh((point[axis] - record[FOLLOWING.middles + axis]) / reach) : 0;
  });
}

function spreadOf(values: number[]): { middle: number; reach: number } {
  const sorted = Float64Array.from(values).sort();
  return { middle: quantile(sorted, 0.5), reach: quantile(sorted, 0.9) - quantile(sorted, 0.1) };
}

/** Fits the record to draws of a group's point and of its mates' mean, one in each row. */
export function fitFollowing(points: Matrix, mates: Matrix, record: Float64Array): void {
  for (const axis of AXES) {
    const { middle, reach } = spreadOf(points.getColumn(axis));
    record[FOLLOWING.middles + axis] = middle;
    record[FOLLOWING.reaches + axis] = reach;
    const own = spreadOf(mates.getColumn(axis));
    mates.setColumn(
      axis,
      mates.getColumn(axis).map((x) => clamp(x - own.middle, own.reach)),
    );
  }
  const levers = new Matrix(points.to2DArray().map((point) => leversOf(record, point)));
  const [sizes, sds] = [levers, mates].map((draws) => draws.standardDeviation('column'));
  const gain = fitGain(mates, levers);
  for (const lever of AXES) {
    for (const axis of AXES) {
      const slope = gain.get(lever, axis);
      const noise = sizes[lever] > 0 ? (NOISE * sds[axis]) / sizes[lever] : Infinity;
      record[FOLLOWING.slopes + 3 * lever + axis] = slope - clamp(slope, noise);
    }
  }
}

/**
 * For each group of one chain: its point, whose second coordinate is taken from its mates' or from
 * the scale; and their mean.
 */
export function placesAmongMates(batch: LayeredBatch, c: number) {
  const { members, habitatOfGroup } = batch.problem.layout;
  const x = batch.chains[c].coordinates;
  const known: Point[] = [];
  const pointOf = (j: number) => (known[j] ??= batch.chart.pointOf(x, j));
  return (j: number) => {
    const others = listOf(members, habitatOfGroup[j]).filter((i) => i !== j);
    const point: Point = [...pointOf(j)];
    const mates = batch.chart.meanOf(x, others, pointOf);
    point[1] -= others.length > 0 ? mates[1] : -batch.tallies.logScale(c);
    if (others.length > 0) mates[1] += batch.tallies.logScale(c);
    return { point, mates };
  };
}

export class MemberMove extends HabitatMove {
  readonly steady = true;

  /** The `movers` lie in different habitats. `following` has a record for every group. */
  constructor(
    batch: LayeredBatch,
    readonly movers: Uint32Array,
    private readonly following: Float64Array,
  ) {
    super(batch, movers);
  }

  override present(block: number, c: number): Point {
    return this.placeOf(block, c).point;
  }

  hints(block: number, c: number): Point {
    return this.placeOf(block, c).mates.map((x) => HINT_UNIT * x) as Point;
  }

  protected override steps(block: number, from: Point, to: Point) {
    const mover = this.movers[block];
    const record = this.following.subarray(FOLLOWING.stride * mover);
    const [before, after] = [leversOf(record, from), leversOf(record, to)];
    const ofMates = AXES.map((axis) =>
      after.reduce(
        (sum, lever, i) => sum + (lever - before[i]) * record[FOLLOWING.slopes + 3 * i + axis],
        0,
      ),
    );
    const own = [to[0] - from[0], to[1] - from[1] + ofMates[1], to[2] - from[2]];
    return (group: number) => (group === mover ? own : ofMates);
  }

  private placeOf(block: number, c: number) {
    return placesAmongMates(this.batch, c)(this.movers[block]);
  }
}
