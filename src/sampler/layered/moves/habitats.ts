import type { Point } from '../../marginal/kernels/cpu/shapes.js';
import { SLOTS } from '../../marginal/kernels/engine.js';
import type { LayeredBatch } from '../batch.js';
import type { Values } from '../chain.js';
import { TALLY } from '../kernels/engine.js';
import { listOf } from '../kernels/layout.js';
import type { Move } from './move.js';
import { sum } from '../../../numeric/summary.js';

/**
 * Shifts all groups of a habitat alike, and carries its rates along. In a habitat of few groups the
 * rates and the groups' parameters explain the same counts, and each alone would hold the other
 * still. The coordinates are the groups' means, with the species' mean log rate added to the second.
 */
export class HabitatMove implements Move {
  readonly blocks: number;
  readonly chains: number;
  private readonly members: Uint32Array[];
  private trials: Values[][] = [];
  private choices: Float32Array = new Float32Array();

  constructor(private readonly batch: LayeredBatch) {
    const { habitats, members } = batch.problem.layout;
    this.blocks = habitats;
    this.chains = batch.chains.length;
    this.members = Array.from({ length: habitats }, (_, k) => listOf(members, k));
  }

  present(k: number, c: number): Point {
    const { batch } = this;
    const { start } = batch.problem.layout.cells.byGroup;
    const x = batch.chains[c].coordinates;
    const points = Array.from(this.members[k], (j) => batch.chart.pointOf(x, j));
    const weights = Array.from(this.members[k], (j) => 1 + start[j + 1] - start[j]);
    const cells = sum(weights);
    // Offsets from the first group, so that a fixed coordinate comes back as it is.
    const [first] = points;
    const mean: Point = [...first];
    points.forEach((point, i) => {
      for (let axis = 0; axis < 3; axis++)
        mean[axis] += ((point[axis] - first[axis]) * weights[i]) / cells;
    });
    mean[1] += batch.tallies[batch.tallyAt(c) + TALLY.logRates] / batch.problem.species;
    return mean;
  }

  async score(points: readonly (readonly Point[])[]): Promise<void> {
    const { batch } = this;
    this.trials = batch.chains.map((chain, c) => {
      const slots = Array.from({ length: SLOTS }, () => chain.trial());
      this.members.forEach((groups, k) => {
        const present = this.present(k, c);
        const steps = points[k * this.chains + c].map((point) =>
          point.map((x, axis) => x - present[axis]),
        );
        for (const j of groups) {
          const from = batch.chart.pointOf(chain.coordinates, j);
          steps.forEach((step, slot) => batch.chart.shift(slots[slot].coordinates, j, from, step));
        }
      });
      return slots;
    });
    this.choices = batch.newChoices();
    await batch.score(this.trials, true);
    batch.hidden.forEach((hidden, c) => {
      hidden.summaries.forEach((summary, k) => batch.summariseHabitat(k, c, 0, summary));
      hidden.reset(batch.chains[c]);
    });
  }

  allows(k: number, c: number, slot: number): boolean {
    return this.members[k].every((j) => this.batch.allows(j, c, slot));
  }

  rise(k: number, c: number, slot: number): number {
    const hidden = this.batch.hidden[c];
    this.batch.summariseHabitat(k, c, slot, hidden.trialSummary(slot));
    return this.batch.habitatRise(k, c, slot) + hidden.rise(k, slot);
  }

  take(k: number, c: number, slot: number): void {
    const [x, taken] = [this.batch.chains[c].coordinates, this.trials[c][slot].coordinates];
    for (const j of this.members[k]) x.set(taken.subarray(3 * j, 3 * j + 3), 3 * j);
    this.choices[k * this.chains + c] = slot;
    this.batch.hidden[c].take(k, slot);
  }

  finish(): Promise<void> {
    return this.batch.commit(this.choices);
  }
}
