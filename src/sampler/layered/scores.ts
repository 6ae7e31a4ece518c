import { SLOTS } from '../marginal/kernels/engine.js';
import type { LayeredProblem } from './chain.js';
import { OFFSET } from './hidden/absence.js';
import { addExponents } from './hidden/totals.js';
import { HABITAT, SLOT, type Scores } from './kernels/engine.js';
import { NODES } from './kernels/grid.js';
import type { SceneBuilder } from './scene.js';
import type { Tallies } from './tallies.js';

/** Only a failed kernel makes a score this large. */
const LARGEST_SCORE = 1e28;

/** Reads a batch's last scores, with the scene that they were made of. */
export class ScoreReader {
  private sums: Float32Array = new Float32Array();
  private zeros: Float32Array = new Float32Array();

  constructor(
    private readonly problem: LayeredProblem,
    private readonly scene: SceneBuilder,
    private readonly tallies: Tallies,
    private readonly chains: number,
  ) {}

  keep({ sums, zeros }: Scores): void {
    [this.sums, this.zeros] = [sums, zeros];
    const wrong = sums.find((sum) => !(sum < LARGEST_SCORE));
    if (wrong === undefined) return;
    throw new Error(`The cell kernel returned ${wrong}. Please report this as a bug.`);
  }

  /** Fills a chain's summaries from its groups at a slot, after `scoreGroups`. */
  summariseGroups(c: number, slot: number, summaries: readonly Float64Array[]): void {
    for (const summary of summaries) summary.fill(0);
    this.problem.layout.habitatOfGroup.forEach((k, j) =>
      this.addGroup(j, c, slot, 1, summaries[k]),
    );
  }

  /** Adds `sign` times a group's summary at a slot, after `scoreGroups`. */
  addGroup(j: number, c: number, slot: number, sign: number, summary: Float64Array): void {
    const { slots } = this.scene;
    const { detection, groups } = this.problem;
    const at = SLOT.stride * (j * this.chains + c) + slot;
    const kappa = slots[at + SLOT.kappa];
    summary[0] += sign * kappa;
    if (detection === 'cell') {
      const { zeros } = this;
      const table = NODES * ((slot * groups + j) * this.chains + c);
      for (let i = 0; i < NODES; i++) summary[1 + i] += sign * zeros[table + i];
    } else if (detection === 'total') {
      const [alpha, logScale, logP] = [SLOT.alpha, SLOT.logScale, SLOT.logP].map(
        (i) => slots[at + i],
      );
      addExponents({ alpha, logScale, logP, kappa }, sign, summary, 1);
    }
  }

  /** Fills a habitat's summary at a slot, after `scoreHabitats`. */
  summariseHabitat(k: number, c: number, slot: number, summary: Float64Array): void {
    const { members, filtersCells } = this.problem.layout;
    const place = k * this.chains + c;
    if (filtersCells) {
      const table = (slot * this.zeros.length) / SLOTS + NODES * place;
      summary[OFFSET] = 0;
      for (let i = 0; i < NODES; i++) summary[1 + i] = this.zeros[table + i];
    } else {
      summary.fill(0);
      for (let at = members.start[k]; at < members.start[k + 1]; at++) {
        this.addGroup(members.items[at], c, slot, 1, summary);
      }
    }
    summary[0] = this.scene.habitats[HABITAT.stride * place + HABITAT.kappa + slot];
  }

  allows(j: number, c: number, slot: number): boolean {
    return this.scene.allowed[SLOTS * (j * this.chains + c) + slot] === 1;
  }

  /** The rise at a slot in a group's prior, and in its counts and zeros of the known populations. */
  groupRise(j: number, c: number, slot: number): number {
    const { tallies, problem, sums, zeros } = this;
    const { slots } = this.scene;
    const place = j * this.chains + c;
    const kappas = SLOT.stride * place + SLOT.kappa;
    const outside =
      tallies.ofHabitat(problem.layout.habitatOfGroup[j], c, 'rates') - sums[SLOTS * place];
    let rise = sums[SLOTS * place + slot] + this.priorRise(j, c, slot);
    rise -= Math.max(outside, 0) * (slots[kappas + slot] - slots[kappas]);
    if (!problem.layout.filtersCells) return rise;
    const before = NODES * place;
    return rise + tallies.overZeros(j, c, zeros, before + (slot * zeros.length) / SLOTS, before);
  }

  /** The same for a habitat's groups and its populations' carried rates. It was scored at `place`. */
  habitatRise(k: number, place: number, c: number, slot: number): number {
    const { start, items } = this.problem.layout.members;
    let rise = this.sums[SLOTS * (place * this.chains + c) + slot];
    for (let at = start[k]; at < start[k + 1]; at++) rise += this.priorRise(items[at], c, slot);
    return rise;
  }

  private priorRise(j: number, c: number, slot: number): number {
    const at = SLOTS * (j * this.chains + c);
    return this.scene.logPriors[at + slot] - this.scene.logPriors[at];
  }
}
