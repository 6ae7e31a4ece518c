import { largestHabitatShape, logPrior, SMALLEST_HABITAT_SHAPE } from '../../../model/priors.js';
import { clamp } from '../../../numeric/special.js';
import type { Point } from '../../marginal/kernels/cpu/shapes.js';
import { TALLY } from '../kernels/engine.js';
import { LARGEST_SHIFT, logFactorConstant, Scale } from './scales.js';
import { SharedMove } from './shared.js';

/** A wild proposal is scored here, beyond all that is allowed, so that its score stays finite. */
const WILDEST_LOG_SHAPE = 25;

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
      factors += batch.tallies[batch.tallyAt(c, batch.lists.habitats + k) + TALLY.factors];
    }
    return [batch.chains[c].logShape, Math.log(factors), 0];
  }

  allows(_: number, c: number, slot: number): boolean {
    const { scales, slots } = this.held[c];
    const shape = Math.exp(slots[slot].logShape);
    return (
      shape >= SMALLEST_HABITAT_SHAPE &&
      shape <= largestHabitatShape(this.batch.problem.priors.habitatShape) &&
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
    const shape = Math.exp(logShape);
    return scales.reduce(
      (sum, scale) => sum + scale.logDensity(shape, shift),
      logPrior(problem.priors.habitatShape, logShape) +
        problem.layout.cells.species * logFactorConstant(shape) +
        hidden.ofStrangers(),
    );
  }

  protected apply(c: number, slot: number): void {
    const { scales, slots } = this.held[c];
    this.batch.chains[c].logShape = slots[slot].logShape;
    scales.forEach((_, k) => this.batch.scaleHabitat(k, c, slots[slot].shift));
  }
}
