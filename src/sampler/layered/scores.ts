import { SLOTS } from '../marginal/kernels/engine.js';
import type { LayeredProblem } from './chain.js';
import { OFFSET } from './hidden/absence.js';
import { Exponents, TOTALS_WIDTH } from './hidden/totals.js';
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
  /** Under `total`: those of slot 0 for each group and chain, and those of any other slot. */
  private readonly exponents: Exponents[] = [];
  private readonly tried = new Exponents();

  constructor(
    private readonly problem: LayeredProblem,
    private readonly scene: SceneBuilder,
    private readonly tallies: Tallies,
    private readonly chains: number,
  ) {}

  keep({ sums, zeros }: Scores): void {
    [this.sums, this.zeros] = [sums, zeros];
    for (let i = 0; i < sums.length; i++) {
      if (sums[i] < LARGEST_SCORE) continue;
      throw new Error(`The cell kernel returned ${sums[i]}. Please report this as a bug.`);
    }
  }

  /** Fills a chain's summaries from its groups at a slot, after `scoreGroups`. */
  summariseGroups(c: number, slot: number, summaries: readonly Float64Array[]): void {
    for (const summary of summaries) summary.fill(0);
    this.problem.layout.habitatOfGroup.forEach((k, j) =>
      this.addGroup(j, c, slot, 1, summaries[k]),
    );
  }

  /** Makes `to` the summary `from` with a group's part taken from slot 0 to another, after `scoreGroups`. */
  changeGroup(j: number, c: number, slot: number, from: Float64Array, to: Float64Array): void {
    const { zeros, chains, problem } = this;
    if (!problem.layout.filtersCells) {
      to.set(from);
      this.addGroup(j, c, 0, -1, to);
      return this.addGroup(j, c, slot, 1, to);
    }
    const kappas = SLOT.stride * (j * chains + c) + SLOT.kappa;
    to[0] = from[0] - this.scene.slots[kappas] + this.scene.slots[kappas + slot];
    const before = this.tableOf(j, c, 0);
    const after = this.tableOf(j, c, slot);
    for (let i = 0; i < NODES; i++) to[1 + i] = from[1 + i] - zeros[before + i] + zeros[after + i];
    to[OFFSET] = from[OFFSET];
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
    return rise + tallies.overZeros(j, c, zeros, this.tableOf(j, c, slot), this.tableOf(j, c, 0));
  }

  /** The same for a habitat's groups and its populations' carried rates. It was scored at `place`. */
  habitatRise(k: number, place: number, c: number, slot: number): number {
    const { start, items } = this.problem.layout.members;
    let rise = this.sums[SLOTS * (place * this.chains + c) + slot];
    for (let at = start[k]; at < start[k + 1]; at++) rise += this.priorRise(items[at], c, slot);
    return rise;
  }

  /** Where a group's table of zeros begins, after `scoreGroups`. */
  private tableOf(j: number, c: number, slot: number): number {
    return NODES * ((slot * this.problem.groups + j) * this.chains + c);
  }

  private addGroup(j: number, c: number, slot: number, sign: number, summary: Float64Array): void {
    const { slots } = this.scene;
    const { detection } = this.problem;
    const place = j * this.chains + c;
    summary[0] += sign * slots[SLOT.stride * place + SLOT.kappa + slot];
    if (detection === 'cell') {
      const { zeros } = this;
      const table = this.tableOf(j, c, slot);
      for (let i = 0; i < NODES; i++) summary[1 + i] += sign * zeros[table + i];
    } else if (detection === 'total') {
      const exponents = (slot === 0 ? (this.exponents[place] ??= new Exponents()) : this.tried).at(
        slots,
        SLOT.stride * place + slot,
      );
      for (let i = 0; i < TOTALS_WIDTH; i++) summary[1 + i] += sign * exponents[i];
    }
  }

  private priorRise(j: number, c: number, slot: number): number {
    const at = SLOTS * (j * this.chains + c);
    return this.scene.logPriors[at + slot] - this.scene.logPriors[at];
  }
}
