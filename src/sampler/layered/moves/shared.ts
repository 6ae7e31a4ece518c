// The curve and the habitats' shape each trade off against every group at once. So their move takes
// the groups along, by a shear that warm-up measures, and carries the rates; and θ₀ follows so that
// the expected number of reported species stays as it is.
import gammaln from '@stdlib/math-base-special-gammaln';
import { largestHabitatShape, logPrior, SMALLEST_HABITAT_SHAPE } from '../../../model/priors.js';
import { clamp, logistic } from '../../../numeric/special.js';
import type { Point } from '../../marginal/kernels/cpu/shapes.js';
import type { LayeredBatch } from '../batch.js';
import { chancesAt, type LayeredProblem, type Values } from '../chain.js';
import type { Move } from './move.js';
import { LOG_BOUND } from '../../marginal/kernels/engine.js';

/** Hyperparameters that all groups share. */
export interface Shared {
  axes: number[];
  read(values: Values): Point;
  write(values: Values, point: Point): void;
  /** What the groups follow in a straight line. */
  levers(point: Point): Point;
  allows(problem: LayeredProblem, point: Point): boolean;
  /** The terms of the log-posterior that depend on the point alone. */
  logDensity(problem: LayeredProblem, point: Point): number;
}

/** A wild proposal is scored here, beyond all that is allowed, so that its score stays finite. */
const WILDEST = { curve: 1.1 * LOG_BOUND, logShape: 25 };

export const CURVE: Shared = {
  axes: [0, 1, 2],
  read: ({ curve }) => curve,
  write: (values, point) => (values.curve = point.map((x) => clamp(x, WILDEST.curve)) as Point),
  levers: ([midpoint, logSlope, logitFloor]) => [midpoint, logSlope, logistic(logitFloor)],
  allows: (_, point) => point.every((x) => Math.abs(x) < LOG_BOUND),
  logDensity(problem, point) {
    const { priors, smallCounts } = problem;
    return chancesAt(problem, point).reduce(
      (sum, chance, n) => (smallCounts[n] > 0 ? sum + smallCounts[n] * Math.log(chance) : sum),
      logPrior(priors.detectionMidpoint, point[0]) +
        logPrior(priors.detectionSlope, point[1]) +
        logPrior(priors.detectionFloor, point[2]),
    );
  },
};

export const SHAPE: Shared = {
  axes: [0],
  read: ({ logShape }) => [logShape, 0, 0],
  write: (values, [logShape]) => (values.logShape = clamp(logShape, WILDEST.logShape)),
  levers: (point) => point,
  allows: ({ priors }, [logShape]) =>
    Math.exp(logShape) >= SMALLEST_HABITAT_SHAPE &&
    Math.exp(logShape) <= largestHabitatShape(priors.habitatShape),
  logDensity({ priors, layout }, [logShape]) {
    const shape = Math.fround(Math.exp(logShape));
    const constant = shape * Math.log(shape) - gammaln(shape);
    return logPrior(priors.habitatShape, logShape) + layout.cells.species * constant;
  },
};

export class SharedMove implements Move {
  readonly blocks = 1;
  readonly chains: number;
  private trials: Values[][] = [];
  /** Per chain and slot. */
  private scored: { rise: number; logTheta0: number }[][] = [];
  private choices: Float32Array = new Float32Array();

  constructor(
    private readonly batch: LayeredBatch,
    readonly shared: Shared,
    /** For each lever, the change in every group's coordinates per unit. */
    readonly shear: Float64Array,
  ) {
    this.chains = batch.chains.length;
  }

  present(_: number, c: number): Point {
    return this.shared.read(this.batch.chains[c]);
  }

  async score(points: readonly (readonly Point[])[]): Promise<void> {
    const { batch, shared, shear } = this;
    const { groups } = batch.problem;
    const step = new Float64Array(3);
    this.trials = batch.chains.map((chain, c) => {
      const from = shared.levers(shared.read(chain));
      const trials = points[c].map((point) => {
        const trial = chain.trial();
        shared.write(trial, point);
        return trial;
      });
      const pulled = points[c].map((point) =>
        shared.levers(point).map((lever, i) => lever - from[i]),
      );
      for (let j = 0; j < groups; j++) {
        const point = batch.chart.pointOf(chain.coordinates, j);
        pulled.forEach((levers, slot) => {
          step.fill(0);
          for (const i of shared.axes) {
            for (let axis = 0; axis < 3; axis++)
              step[axis] += levers[i] * shear[3 * (i * groups + j) + axis];
          }
          batch.chart.shift(trials[slot].coordinates, j, point, step);
        });
      }
      return trials;
    });
    this.choices = batch.newChoices();
    await batch.score(this.trials, true);
    this.scored = this.trials.map((slots, c) => this.scoreSlots(slots, c));
  }

  allows(_: number, c: number, slot: number): boolean {
    const { batch, shared } = this;
    return (
      shared.allows(batch.problem, shared.read(this.trials[c][slot])) &&
      batch.problem.exposure.every((_, j) => batch.allows(j, c, slot))
    );
  }

  rise(_: number, c: number, slot: number): number {
    return this.scored[c][slot].rise;
  }

  take(_: number, c: number, slot: number): void {
    const [chain, trial] = [this.batch.chains[c], this.trials[c][slot]];
    chain.coordinates.set(trial.coordinates);
    this.shared.write(chain, this.shared.read(trial));
    chain.logTheta0 = this.scored[c][slot].logTheta0;
    for (let k = 0; k < this.batch.problem.layout.habitats; k++)
      this.choices[k * this.chains + c] = slot;
  }

  finish(): Promise<void> {
    return this.batch.commit(this.choices);
  }

  private scoreSlots(slots: readonly Values[], c: number) {
    const { batch, shared } = this;
    const { problem } = batch;
    const hidden = batch.hidden[c];
    const terms = slots.map((values, slot) => {
      let sum = shared.logDensity(problem, shared.read(values));
      hidden.summaries.forEach((summary, k) => {
        batch.summariseHabitat(k, c, slot, summary);
        sum += batch.habitatRise(k, c, slot);
      });
      hidden.reset(values);
      return { sum: sum + hidden.ofStrangers(), logReach: Math.log(hidden.reach) };
    });
    const present = batch.chains[c].logTheta0;
    const ofTheta0 = (x: number) => problem.species * x + logPrior(problem.spec.priors.theta0, x);
    return terms.map(({ sum, logReach }) => {
      const logTheta0 = present + terms[0].logReach - logReach;
      return { rise: sum - terms[0].sum + ofTheta0(logTheta0) - ofTheta0(present), logTheta0 };
    });
  }
}
