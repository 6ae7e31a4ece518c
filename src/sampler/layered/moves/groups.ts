import type { Point } from '../../marginal/kernels/cpu/shapes.js';
import { SLOTS } from '../../marginal/kernels/engine.js';
import type { LayeredBatch } from '../batch.js';
import type { Values } from '../chain.js';
import type { Move } from './move.js';

/**
 * Each group's point, with all rates held. Its habitat's log Σ H is added to the second coordinate.
 * It probes by itself, so the first slot that it scores is always the present point.
 */
export class GroupMove implements Move {
  readonly blocks: number;
  readonly chains: number;
  readonly order: Uint32Array;
  private trials: Values[][] = [];

  constructor(private readonly batch: LayeredBatch) {
    this.blocks = batch.problem.groups;
    this.chains = batch.chains.length;
    this.order = batch.problem.layout.members.items;
  }

  present(j: number, c: number): Point {
    const point = this.batch.chart.pointOf(this.batch.chains[c].coordinates, j);
    point[1] += this.logTotal(j, c);
    return point;
  }

  async score(points: readonly (readonly Point[])[]): Promise<void> {
    const { batch } = this;
    this.trials = this.trialsAt(points, this.order, 1);
    await batch.scoreGroups(this.trials);
    batch.hidden.forEach((hidden, c) => {
      batch.scores.summariseGroups(c, 0, hidden.summaries);
      hidden.reset(batch.chains[c]);
    });
  }

  /** The hidden part hardly changes with the rates, so the probes do without it. */
  async probe(points: readonly (readonly Point[])[], probed: readonly number[]) {
    const { batch, chains } = this;
    await batch.scoreGroups(this.trialsAt(points, probed, 0), probed);
    const rises = new Float32Array(3 * points.length);
    for (const j of probed) {
      for (let c = 0, at = 3 * j * chains; c < chains; c++) {
        for (let slot = 1; slot < SLOTS; slot++) rises[at++] = batch.scores.groupRise(j, c, slot);
      }
    }
    return rises;
  }

  allows(j: number, c: number, slot: number): boolean {
    return this.batch.scores.allows(j, c, slot);
  }

  rise(j: number, c: number, slot: number): number {
    const { batch } = this;
    const k = this.habitat(j);
    const hidden = batch.hidden[c];
    batch.scores.changeGroup(j, c, slot, hidden.summaries[k], hidden.trialSummary(slot));
    return batch.scores.groupRise(j, c, slot) + hidden.rise(k, slot);
  }

  take(j: number, c: number, slot: number): void {
    const chain = this.batch.chains[c];
    chain.accepted++;
    for (let i = 3 * j; i < 3 * j + 3; i++)
      chain.coordinates[i] = this.trials[c][slot].coordinates[i];
    this.batch.hidden[c].take(this.habitat(j), slot);
  }

  async finish(): Promise<void> {
    for (const chain of this.batch.chains) chain.proposed += this.blocks;
  }

  /** The slots before `first` keep the present point. */
  private trialsAt(
    points: readonly (readonly Point[])[],
    groups: Iterable<number>,
    first: number,
  ): Values[][] {
    const { chains, chart } = this.batch;
    return chains.map((chain, c) => {
      const slots = Array.from({ length: SLOTS }, () => chain.trial());
      for (const j of groups) {
        const logTotal = this.logTotal(j, c);
        for (let slot = first; slot < SLOTS; slot++) {
          const point = points[j * this.chains + c][slot];
          chart.place(slots[slot].coordinates, j, point[0], point[1] - logTotal, point[2]);
        }
      }
      return slots;
    });
  }

  private habitat(j: number): number {
    return this.batch.problem.layout.habitatOfGroup[j];
  }

  private logTotal(j: number, c: number): number {
    const { batch } = this;
    const total = batch.tallies.ofHabitat(this.habitat(j), c, 'rates');
    return Math.log(Math.max(total, 1e-35));
  }
}
