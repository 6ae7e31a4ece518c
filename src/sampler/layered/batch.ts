// One batch of chains with its engine: the update of the rates and the pool, and the scoring that
// all other moves share.
import gammaln from '@stdlib/math-base-special-gammaln';
import { ALPHA, KAPPA, logThetaOf, ZETA } from '../marginal/coordinates.js';
import { checkTotals } from '../marginal/checks.js';
import { GlobalStep, type GlobalProposals, type GlobalReport } from '../marginal/global-step.js';
import { MARGINAL_PURPOSE, SLOTS } from '../marginal/kernels/engine.js';
import type { Plan } from '../marginal/warmup/schedule.js';
import type { LayeredChain, LayeredProblem, Values } from './chain.js';
import { Hidden } from './hidden/hidden.js';
import { addExponents } from './hidden/totals.js';
import {
  HABITAT,
  SLOT,
  TAIL_EDGE,
  tailStart,
  TALLY,
  type LayeredEngine,
  type Scores,
  type Shifts,
} from './kernels/engine.js';
import { NODES } from './kernels/grid.js';
import { talliedPlaces } from './kernels/tallied.js';
import { SceneBuilder } from './scene.js';
import { CHAINS_FOR_SPECIES } from '../marginal/warmup/warmup.js';
import { Chart } from './moves/chart.js';
import { OFFSET } from './hidden/absence.js';
import { listOf } from './kernels/layout.js';
import { aimAt } from './kernels/aim.js';

/** In so many iterations, once, every species carries its populations along. */
const ITERATIONS_PER_JOINT_STEP = 3;

/** Only a failed kernel makes a score this large. */
const LARGEST_SCORE = 1e28;

export class LayeredBatch {
  readonly scene: SceneBuilder;
  readonly chart: Chart;
  /** Where each kind of tallied list begins. */
  readonly lists: ReturnType<typeof talliedPlaces>;
  readonly hidden: Hidden[];
  /** Per chain, in warm-up: what the pool's step did. */
  readonly reports: GlobalReport[] = [];
  /** In warm-up: the centred log rates of the chains that tune their proposals. */
  centred: Float32Array[] = [];
  /** The last `TALLY` records, and the last scores. */
  tallies: Float32Array = new Float32Array();
  scores: Scores = { sums: new Float32Array(), zeros: new Float32Array() };
  private readonly globalStep: GlobalStep;
  private owed: Shifts;
  private iteration = 0;
  private turn = 0;

  constructor(
    readonly problem: LayeredProblem,
    private readonly engine: LayeredEngine,
    readonly chains: readonly LayeredChain[],
    /** The place of its first chain among all. */
    readonly first: number,
    proposals: GlobalProposals,
  ) {
    this.scene = new SceneBuilder(problem, chains);
    this.lists = talliedPlaces(problem.layout);
    this.owed = this.noShifts();
    this.chart = new Chart(problem);
    this.hidden = chains.map((chain) => new Hidden(problem, chain));
    this.globalStep = new GlobalStep(problem, proposals);
  }

  /** Updates every rate, then α₀, θ₀ and the scale. */
  async updateRates(plan: Plan): Promise<void> {
    const { chains, hidden } = this;
    const { habitats } = this.problem.layout;
    for (const chain of chains) chain.placeGrid();
    this.scores.zeros = await this.engine.prepare(this.scene.ofPresent());
    const absence = new Float32Array(NODES * (habitats + 1) * chains.length);
    chains.forEach((chain, c) => {
      hidden[c].summaries.forEach((summary, k) => this.summariseHabitat(k, c, 0, summary));
      hidden[c].reset(chain, undefined, true);
      [...hidden[c].logAbsence, hidden[c].logAbsent].forEach((table, k) =>
        absence.set(table, NODES * (k * chains.length + c)),
      );
    });
    const { iteration, walks } = plan;
    [this.iteration, this.turn] = [iteration, 0];
    const joint = iteration % ITERATIONS_PER_JOINT_STEP === 1;
    this.keep(await this.engine.updateRates({ iteration, walks, joint, absence }));
    const watched = [...chains.keys()].filter((c) => this.first + c < CHAINS_FOR_SPECIES);
    const learns = plan.learning && watched.length > 0;
    this.centred = learns ? await this.engine.readRows({ chains: watched, centred: true }) : [];
    await this.movePool(plan);
  }

  /** Tallies the rates again, after a move that carried them. */
  async retally(): Promise<void> {
    await this.settle();
    await this.engine.prepare(this.scene.ofPresent());
    this.keep(await this.engine.updateRates(undefined));
  }

  /** Scores the groups at four slots for each chain, with all rates held. */
  async scoreGroups(trials: readonly Values[][]): Promise<void> {
    this.keepScores(await this.engine.scoreGroups(this.scene.ofTrials(trials)));
  }

  /** Scores the habitats of the `movers`, or all, with their rates carried. */
  async scoreHabitats(trials: readonly Values[][], movers?: Uint32Array): Promise<void> {
    const scene = this.scene.ofTrials(trials, aimAt(this.problem.layout, movers).habitats);
    const request = { scene, movers, iteration: this.iteration, turn: this.turn++ };
    this.keepScores(await this.engine.scoreHabitats(request));
  }

  /** Per habitat that was scored, and chain: the slot whose rates are taken. */
  take(slots: Uint32Array): Promise<void> {
    return this.engine.take(slots);
  }

  /** Multiplies a habitat's rates by e^shift and divides its κ_j, which leaves every cell's law alone. */
  scaleHabitat(k: number, c: number, shift: number): void {
    const { tallies, chains } = this;
    const { members, ofHabitat } = this.problem.layout;
    for (const j of listOf(members, k)) chains[c].coordinates[3 * j + KAPPA] -= shift;
    const at = this.tallyAt(c, this.lists.habitats + k);
    tallies[at + TALLY.rates] *= Math.exp(shift);
    tallies[at + TALLY.factors] *= Math.exp(shift);
    tallies[at + TALLY.logFactors] += shift * (ofHabitat.start[k + 1] - ofHabitat.start[k]);
    this.owed.shifts[k * chains.length + c] += shift;
  }

  /** Hands the engine the shifts that it is owed. */
  async settle(): Promise<void> {
    const { owed } = this;
    this.owed = this.noShifts();
    if (owed.shifts.some(Boolean) || owed.sinking.some(Boolean)) await this.engine.shift(owed);
  }

  /** The place of a list's tally. */
  tallyAt(c: number, list: number): number {
    return TALLY.stride * (list * this.chains.length + c);
  }

  /** The species' mean log rate, which stands for the overall scale. */
  logScale(c: number): number {
    return (
      this.tallies[this.tallyAt(c, this.lists.species) + TALLY.logRates] / this.problem.species
    );
  }

  /** Fills a chain's summaries from its groups at a slot, after `scoreGroups`. */
  summariseGroups(c: number, slot: number): void {
    const { summaries } = this.hidden[c];
    for (const summary of summaries) summary.fill(0);
    this.problem.layout.habitatOfGroup.forEach((k, j) =>
      this.addGroup(j, c, slot, 1, summaries[k]),
    );
  }

  /** Adds `sign` times a group's summary at a slot, after `scoreGroups`. */
  addGroup(j: number, c: number, slot: number, sign: number, summary: Float64Array): void {
    const { slots } = this.scene;
    const { detection, groups } = this.problem;
    const at = SLOT.stride * (j * this.chains.length + c) + slot;
    const kappa = slots[at + SLOT.kappa];
    summary[0] += sign * kappa;
    if (detection === 'cell') {
      const { zeros } = this.scores;
      const table = NODES * ((slot * groups + j) * this.chains.length + c);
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
    const place = k * this.chains.length + c;
    if (filtersCells) {
      const table = (slot * this.scores.zeros.length) / SLOTS + NODES * place;
      summary[OFFSET] = 0;
      for (let i = 0; i < NODES; i++) summary[1 + i] = this.scores.zeros[table + i];
    } else {
      summary.fill(0);
      for (let at = members.start[k]; at < members.start[k + 1]; at++) {
        this.addGroup(members.items[at], c, slot, 1, summary);
      }
    }
    summary[0] = this.scene.habitats[HABITAT.stride * place + HABITAT.kappa + slot];
  }

  allows(j: number, c: number, slot: number): boolean {
    return this.scene.allowed[SLOTS * (j * this.chains.length + c) + slot] === 1;
  }

  /** The rise at a slot in a group's prior, and in its counts and zeros of the known populations. */
  groupRise(j: number, c: number, slot: number): number {
    const { tallies, lists, chains, problem } = this;
    const { sums, zeros } = this.scores;
    const k = problem.layout.habitatOfGroup[j];
    const place = j * chains.length + c;
    const kappas = SLOT.stride * place + SLOT.kappa;
    const outside =
      tallies[this.tallyAt(c, lists.habitats + k) + TALLY.rates] - sums[SLOTS * place];
    let rise = sums[SLOTS * place + slot] + this.priorRise(j, c, slot);
    rise -= Math.max(outside, 0) * (this.scene.slots[kappas + slot] - this.scene.slots[kappas]);
    if (!problem.layout.filtersCells) return rise;
    const all = this.tallyAt(c, lists.populations + k) + TALLY.weights;
    const own = this.tallyAt(c, lists.groups + j) + TALLY.weights;
    const [before, after] = [NODES * place, NODES * place + (slot * zeros.length) / SLOTS];
    for (let i = 0; i < NODES; i++) {
      rise += (tallies[all + i] - tallies[own + i]) * (zeros[after + i] - zeros[before + i]);
    }
    return rise;
  }

  /** The same for a habitat's groups and its populations' carried rates. It was scored at `place`. */
  habitatRise(k: number, place: number, c: number, slot: number): number {
    const { start, items } = this.problem.layout.members;
    let rise = this.scores.sums[SLOTS * (place * this.chains.length + c) + slot];
    for (let at = start[k]; at < start[k + 1]; at++) rise += this.priorRise(items[at], c, slot);
    return rise;
  }

  private priorRise(j: number, c: number, slot: number): number {
    const at = SLOTS * (j * this.chains.length + c);
    return this.scene.logPriors[at + slot] - this.scene.logPriors[at];
  }

  private noShifts(): Shifts {
    const { length } = this.chains;
    const shifts = new Float32Array((this.problem.layout.habitats + 1) * length);
    return { shifts, sinking: new Float32Array(length) };
  }

  private keepScores(scores: Scores): void {
    this.scores = scores;
    const wrong = scores.sums.find((sum) => !(sum < LARGEST_SCORE));
    if (wrong === undefined) return;
    throw new Error(`The cell kernel returned ${wrong}. Please report this as a bug.`);
  }

  private keep(tallies: Float32Array): void {
    this.tallies = tallies;
    this.hidden.forEach((hidden, c) => {
      const all = this.tallyAt(c, this.lists.species) + TALLY.weights;
      hidden.speciesNodes = 1 + tallies.subarray(all, all + NODES).findLastIndex(Boolean);
      hidden.strangers.forEach((weights, k) => {
        const own = this.tallyAt(c, this.lists.habitats + k);
        checkTotals(Float64Array.from(tallies.subarray(own, own + TALLY.weights)));
        for (let i = 0; i < NODES; i++)
          weights[i] = tallies[all + i] - tallies[own + TALLY.weights + i];
      });
    });
  }

  private async movePool({ iteration, poolTries, learning }: Plan): Promise<void> {
    const { globalStep: step, tallies, problem, chains } = this;
    const renewal = new Float32Array(4);
    chains.forEach((chain, c) => {
      const x = chain.coordinates;
      const kappa = chain.kappa();
      let logThetas = 0;
      for (let j = 0, at = 0; j < problem.groups; j++, at += 3) {
        logThetas += logThetaOf(
          [x[at + ALPHA], x[at + KAPPA], x[at + ZETA]],
          problem.logExposure[j],
        );
      }
      const all = this.tallyAt(c, this.lists.species);
      const tail = tailStart(Math.log1p(kappa));
      const inTail = tallies[all + TALLY.inTail];
      const logRates = tallies[all + TALLY.logRates] - inTail * tail;
      const totals = Float64Array.of(tallies[all + TALLY.rates], logRates, inTail, logThetas);
      const stream = chain.stream(MARGINAL_PURPOSE.global, iteration);
      const tailRate = 1 - chain.alpha0;
      step.begin(chain, kappa, totals, 0, {
        reach: (alpha0, next) => this.hidden[c].reachAt(alpha0, Math.log(kappa / next)),
        collapsed: (alpha0, logKappa) => -gammaln(2 - alpha0) - alpha0 * (TAIL_EDGE - logKappa),
      });
      step.walk(poolTries, stream);
      step.jump(stream);
      step.finish(chain, renewal, 0);
      if (learning) this.reports[c] = step.report();

      // The grid moves with the rates, so their weights on its nodes stay as they are.
      const [shift] = renewal;
      this.owed.sinking[c] = tailRate / (1 - chain.alpha0) - 1;
      this.owed.shifts[problem.layout.habitats * chains.length + c] = shift;
      chain.origin = Math.fround(chain.origin + shift);
      for (let k = 0; k < problem.layout.habitats; k++) {
        this.owed.shifts[k * chains.length + c] = shift;
        tallies[this.tallyAt(c, this.lists.habitats + k) + TALLY.rates] *= Math.exp(shift);
      }
      tallies[all + TALLY.logRates] += problem.species * shift;
    });
    await this.settle();
  }
}
