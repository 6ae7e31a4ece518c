import { logPrior } from '../../../model/priors.js';
import { clamp, logistic } from '../../../numeric/special.js';
import type { Point } from '../../marginal/kernels/cpu/shapes.js';
import { LOG_BOUND } from '../../marginal/kernels/engine.js';
import type { LayeredBatch } from '../batch.js';
import { chancesAt, type LayeredProblem, type Values } from '../chain.js';
import { SharedMove } from './shared.js';

/** A wild proposal is scored here, beyond all that is allowed, so that its score stays finite. */
const WILDEST = 1.1 * LOG_BOUND;

/** What the groups follow in a straight line. */
export function leversOf([midpoint, logSlope, logitFloor]: Point): Point {
  return [midpoint, logSlope, logistic(logitFloor)];
}

/** The curve's prior, and the chance that it let the small counts through. */
function logDensityOf(problem: LayeredProblem, curve: Point): number {
  const { priors, smallCounts } = problem;
  return chancesAt(problem, curve).reduce(
    (sum, chance, n) => (smallCounts[n] > 0 ? sum + smallCounts[n] * Math.log(chance) : sum),
    logPrior(priors.detectionMidpoint, curve[0]) +
      logPrior(priors.detectionSlope, curve[1]) +
      logPrior(priors.detectionFloor, curve[2]),
  );
}

/**
 * The curve of detection. Under `total` it needs no kernel. Under `cell` it trades off against
 * every group at once, so it takes them along by a shear that warm-up measures.
 */
export class CurveMove extends SharedMove {
  private trials: Values[][] = [];

  /** `shear` holds, for each lever, the change in every group's coordinates per unit. */
  constructor(
    batch: LayeredBatch,
    private readonly shear?: Float64Array,
  ) {
    super(batch);
  }

  present(_: number, c: number): Point {
    return this.batch.chains[c].curve;
  }

  allows(_: number, c: number, slot: number): boolean {
    const { batch } = this;
    return (
      this.trials[c][slot].curve.every((x) => Math.abs(x) < LOG_BOUND) &&
      (!this.shear || batch.problem.exposure.every((_, j) => batch.scores.allows(j, c, slot)))
    );
  }

  protected async prepare(points: readonly (readonly Point[])[]): Promise<void> {
    const { batch, shear } = this;
    this.trials = batch.chains.map((chain, c) =>
      points[c].map((point) => ({
        ...chain.trial(),
        curve: point.map((x) => clamp(x, WILDEST)) as Point,
      })),
    );
    if (!shear) return;
    const { groups } = batch.problem;
    const step = new Float64Array(3);
    batch.chains.forEach((chain, c) => {
      const from = leversOf(chain.curve);
      const pulled = points[c].map((point) => leversOf(point).map((lever, i) => lever - from[i]));
      for (let j = 0; j < groups; j++) {
        batch.chart.shift(chain.coordinates, j, this.trials[c], (slot) => {
          const by = pulled[slot];
          for (let axis = 0, at = 3 * j; axis < 3; axis++, at++) {
            step[axis] =
              by[0] * shear[at] + by[1] * shear[at + 3 * groups] + by[2] * shear[at + 6 * groups];
          }
          return step;
        });
      }
    });
    await batch.scoreGroups(this.trials);
  }

  protected show(c: number, slot: number): number {
    const { batch } = this;
    const [hidden, values] = [batch.hidden[c], this.trials[c][slot]];
    let sum = logDensityOf(batch.problem, values.curve);
    if (!this.shear) {
      hidden.setCurve(values);
      return sum;
    }
    for (let j = 0; slot > 0 && j < batch.problem.groups; j++)
      sum += batch.scores.groupRise(j, c, slot);
    batch.scores.summariseGroups(c, slot, hidden.summaries);
    hidden.reset(values);
    return sum + hidden.ofStrangers();
  }

  protected apply(c: number, slot: number): void {
    const [chain, trial] = [this.batch.chains[c], this.trials[c][slot]];
    chain.coordinates.set(trial.coordinates);
    chain.curve = trial.curve;
  }
}
