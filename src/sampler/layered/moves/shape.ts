import gammaln from '@stdlib/math-base-special-gammaln';
import { largestHabitatShape, logPrior, SMALLEST_HABITAT_SHAPE } from '../../../model/priors.js';
import { clamp } from '../../../numeric/special.js';
import type { Point } from '../../marginal/kernels/cpu/shapes.js';
import { LARGEST_SHIFT, Scale } from './scales.js';
import { SharedMove } from './shared.js';
import type { LayeredProblem, Values } from '../chain.js';

/** A wild proposal is scored here, beyond all that is allowed, so that its score stays finite. */
const WILDEST_LOG_SHAPE = 25;

function allowsShape({ priors }: LayeredProblem, logShape: number): boolean {
  const shape = Math.exp(logShape);
  return shape >= SMALLEST_HABITAT_SHAPE && shape <= largestHabitatShape(priors.habitatShape);
}

/** Its prior, and the constants of the factors' densities. */
function logDensityOf({ priors, layout }: LayeredProblem, logShape: number): number {
  const shape = Math.fround(Math.exp(logShape));
  const constant = shape * Math.log(shape) - gammaln(shape);
  return logPrior(priors.habitatShape, logShape) + layout.cells.species * constant;
}

/** log a, and the log of Σ ε, which changes with a common scale of all habitats. It needs no kernel. */
export class ShapeMove extends SharedMove {
  /** Per chain. The present summaries are kept from the first score to the end of the move. */
  private held: {
    scales: Scale[];
    summaries: Float64Array[];
    slots: { logShape: number; shift: number }[];
  }[] = [];

  present(_: number, c: number): Point {
    const { batch } = this;
    let factors = 1e-35;
    for (let k = 0; k < batch.problem.layout.habitats; k++) {
      factors += batch.tallies.ofHabitat(k, c, 'factors');
    }
    return [batch.chains[c].logShape, Math.log(factors), 0];
  }

  allows(_: number, c: number, slot: number): boolean {
    const { scales, slots } = this.held[c];
    return (
      allowsShape(this.batch.problem, slots[slot].logShape) &&
      scales.every((scale) => scale.allows(slots[slot].shift))
    );
  }

  override async finish(): Promise<void> {
    await super.finish();
    this.held = [];
  }

  protected async prepare(points: readonly (readonly Point[])[]): Promise<void> {
    const { batch } = this;
    this.held = batch.hidden.map(({ summaries }, c) => {
      const present = this.present(0, c);
      return {
        scales: summaries.map((_, k) => new Scale(batch, k, c)),
        summaries: this.held[c]?.summaries ?? summaries.map((summary) => summary.slice()),
        slots: points[c].map(([logShape, logFactors]) => ({
          logShape: clamp(logShape, WILDEST_LOG_SHAPE),
          shift: clamp(logFactors - present[1], LARGEST_SHIFT),
        })),
      };
    });
  }

  protected show(c: number, slot: number): number {
    const { problem, chains } = this.batch;
    const { scales, summaries, slots } = this.held[c];
    const { logShape, shift } = slots[slot];
    const hidden = this.batch.hidden[c];
    summaries.forEach((summary, k) => hidden.scale(summary, shift, hidden.summaries[k]));
    hidden.reset({ curve: chains[c].curve, logShape });
    const shape = Math.fround(Math.exp(logShape));
    return scales.reduce(
      (sum, scale) => sum + scale.logDensity(shape, shift),
      logDensityOf(problem, logShape) + hidden.ofStrangers(),
    );
  }

  protected apply(c: number, slot: number): void {
    const { scales, slots } = this.held[c];
    this.batch.chains[c].logShape = slots[slot].logShape;
    scales.forEach((_, k) => this.batch.scaleHabitat(k, c, slots[slot].shift));
  }
}

/**
 * log a with the rates carried, for a table whose counts say little of them: they would hold it
 * still. The other coordinates are the mean of all groups', which shift alike.
 */
export class CarriedShapeMove extends SharedMove {
  private trials: Values[][] = [];
  private choices = new Uint32Array();

  present(_: number, c: number): Point {
    const { chart, chains, problem } = this.batch;
    const [, logPull, logSpread] = chart.meanOf(chains[c].coordinates, problem.exposure.keys());
    return [chains[c].logShape, logPull + this.batch.tallies.logScale(c), logSpread];
  }

  allows(_: number, c: number, slot: number): boolean {
    const { batch } = this;
    return (
      allowsShape(batch.problem, this.trials[c][slot].logShape) &&
      batch.problem.exposure.every((_, j) => batch.scores.allows(j, c, slot))
    );
  }

  override async finish(): Promise<void> {
    await super.finish();
    await this.batch.take(this.choices);
  }

  protected async prepare(points: readonly (readonly Point[])[]): Promise<void> {
    const { batch } = this;
    this.trials = batch.chains.map((chain, c) => {
      const present = this.present(0, c);
      const trials = points[c].map(([logShape]) => ({
        ...chain.trial(),
        logShape: clamp(logShape, WILDEST_LOG_SHAPE),
      }));
      const steps = points[c].map((point) => [0, point[1] - present[1], point[2] - present[2]]);
      for (const j of batch.problem.exposure.keys()) {
        batch.chart.shift(chain.coordinates, j, trials, (slot) => steps[slot]);
      }
      return trials;
    });
    this.choices = new Uint32Array(batch.problem.layout.habitats * this.chains);
    await batch.scoreHabitats(this.trials);
  }

  protected show(c: number, slot: number): number {
    const { batch } = this;
    const [hidden, values] = [batch.hidden[c], this.trials[c][slot]];
    let sum = logDensityOf(batch.problem, values.logShape);
    hidden.summaries.forEach((summary, k) => {
      batch.scores.summariseHabitat(k, c, slot, summary);
      sum += batch.scores.habitatRise(k, k, c, slot);
    });
    hidden.reset(values);
    return sum + hidden.ofStrangers();
  }

  protected apply(c: number, slot: number): void {
    const [chain, trial] = [this.batch.chains[c], this.trials[c][slot]];
    chain.coordinates.set(trial.coordinates);
    chain.logShape = trial.logShape;
    for (let at = c; at < this.choices.length; at += this.chains) this.choices[at] = slot;
  }
}
