// Moves of groups that carry their habitat's rates along. Where one or two groups decide the rates,
// the rates and those groups' parameters explain the same counts, and each would hold the other still.
import type { Point } from '../../marginal/kernels/cpu/shapes.js';
import { SLOTS } from '../../marginal/kernels/engine.js';
import type { LayeredBatch } from '../batch.js';
import type { Values } from '../chain.js';
import { aimAt } from '../kernels/aim.js';
import { listOf } from '../kernels/layout.js';
import type { Move } from './move.js';

/** Shifts all groups of each habitat alike. The coordinates are their means, free of the scale. */
export class HabitatMove implements Move {
  readonly blocks: number;
  readonly chains: number;
  /** Per block. */
  private readonly habitats: Uint32Array;
  private trials: Values[][] = [];
  private choices = new Uint32Array();

  constructor(
    protected readonly batch: LayeredBatch,
    private readonly aimed?: Uint32Array,
  ) {
    this.habitats = aimAt(batch.problem.layout, aimed).habitats;
    this.blocks = this.habitats.length;
    this.chains = batch.chains.length;
  }

  present(block: number, c: number): Point {
    const { batch } = this;
    const mean = batch.chart.meanOf(batch.chains[c].coordinates, this.groupsOf(block));
    mean[1] += batch.tallies.logScale(c);
    return mean;
  }

  async score(points: readonly (readonly Point[])[]): Promise<void> {
    const { batch, habitats } = this;
    this.trials = batch.chains.map((chain, c) => {
      const slots = Array.from({ length: SLOTS }, () => chain.trial());
      for (let block = 0; block < this.blocks; block++) {
        const present = this.present(block, c);
        const steps = points[block * this.chains + c].map((point) =>
          this.steps(block, present, point),
        );
        for (const j of this.groupsOf(block)) {
          batch.chart.shift(chain.coordinates, j, slots, (slot) => steps[slot](j));
        }
      }
      return slots;
    });
    this.choices = new Uint32Array(points.length);
    await batch.scoreHabitats(this.trials, this.aimed);
    batch.hidden.forEach((hidden, c) => {
      for (const k of habitats) batch.scores.summariseHabitat(k, c, 0, hidden.summaries[k]);
      hidden.reset(batch.chains[c], habitats);
    });
  }

  allows(block: number, c: number, slot: number): boolean {
    return this.groupsOf(block).every((j) => this.batch.scores.allows(j, c, slot));
  }

  rise(block: number, c: number, slot: number): number {
    const [k, hidden] = [this.habitats[block], this.batch.hidden[c]];
    this.batch.scores.summariseHabitat(k, c, slot, hidden.trialSummary(slot));
    return this.batch.scores.habitatRise(k, block, c, slot) + hidden.rise(k, slot);
  }

  take(block: number, c: number, slot: number): void {
    const [x, taken] = [this.batch.chains[c].coordinates, this.trials[c][slot].coordinates];
    for (const j of this.groupsOf(block)) x.set(taken.subarray(3 * j, 3 * j + 3), 3 * j);
    this.choices[block * this.chains + c] = slot;
    this.batch.hidden[c].take(this.habitats[block], slot);
  }

  finish(): Promise<void> {
    return this.batch.take(this.choices);
  }

  /** Each group's step when the block goes from one point to another. */
  protected steps(_: number, from: Point, to: Point): (group: number) => number[] {
    const step = to.map((x, axis) => x - from[axis]);
    return () => step;
  }

  private groupsOf(block: number): Uint32Array {
    return listOf(this.batch.problem.layout.members, this.habitats[block]);
  }
}
