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
} from './kernels/engine.js';
import { NODES } from './kernels/grid.js';
import { SceneBuilder } from './scene.js';
import { CHAINS_FOR_SPECIES } from '../marginal/warmup/warmup.js';
import { Chart } from './moves/chart.js';

/** In so many iterations, once, every species carries its populations along. */
const ITERATIONS_PER_JOINT_STEP = 3;

/** Only a failed kernel makes a score this large. */
const LARGEST_SCORE = 1e28;

export class LayeredBatch {
  readonly scene: SceneBuilder;
  readonly chart: Chart;
  readonly hidden: Hidden[];
  /** Per chain, in warm-up: what the pool's step did. */
  readonly reports: GlobalReport[] = [];
  /** In warm-up: the centred log rates of the chains that tune their proposals. */
  centred: Float32Array[] = [];
  /** The last `TALLY` records, and the last scores. */
  tallies: Float32Array = new Float32Array();
  scores: Scores = { sums: new Float32Array(), zeros: new Float32Array() };
  private readonly globalStep: GlobalStep;

  constructor(
    readonly problem: LayeredProblem,
    private readonly engine: LayeredEngine,
    readonly chains: readonly LayeredChain[],
    /** The place of its first chain among all. */
    readonly first: number,
    proposals: GlobalProposals,
  ) {
    this.scene = new SceneBuilder(problem, chains);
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
      hidden[c].reset(chain, true);
      [...hidden[c].logAbsence, hidden[c].logAbsent].forEach((table, k) =>
        absence.set(table, NODES * (k * chains.length + c)),
      );
    });
    const { iteration, walks } = plan;
    const joint = iteration % ITERATIONS_PER_JOINT_STEP === 1;
    this.keep(await this.engine.updateRates({ iteration, walks, joint, absence }));
    const watched = [...chains.keys()].filter((c) => this.first + c < CHAINS_FOR_SPECIES);
    const learns = plan.learning && watched.length > 0;
    this.centred = learns ? await this.engine.readRows({ chains: watched, centred: true }) : [];
    await this.movePool(plan);
  }

  /** Tallies the rates again, after a move that carried them. */
  async retally(): Promise<void> {
    await this.engine.prepare(this.scene.ofPresent());
    this.keep(await this.engine.updateRates(undefined));
  }

  /** Scores four slots for each chain. */
  async score(trials: readonly Values[][], carry: boolean): Promise<void> {
    this.scores = await this.engine.score({ scene: this.scene.ofTrials(trials, carry), carry });
    const wrong = this.scores.sums.find((sum) => !(sum < LARGEST_SCORE));
    if (wrong === undefined) return;
    throw new Error(`The cell kernel returned ${wrong}. Please report this as a bug.`);
  }

  /** Per habitat and chain, the slot whose rates are taken. */
  newChoices(): Float32Array {
    return new Float32Array((this.problem.layout.habitats + 2) * this.chains.length);
  }

  commit(choices: Float32Array): Promise<void> {
    return this.engine.commit(choices);
  }

  /** The place of a habitat's tally; without a habitat, of the species'. */
  tallyAt(c: number, habitat?: number): number {
    const { habitats, hasHabitats } = this.problem.layout;
    return TALLY.stride * ((habitat ?? (hasHabitats ? habitats : 0)) * this.chains.length + c);
  }

  /** Adds `sign` times a group's summary at a slot, after a score that did not carry the rates. */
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

  /** Fills a habitat's summary at a slot, after a score that carried the rates. */
  summariseHabitat(k: number, c: number, slot: number, summary: Float64Array): void {
    const { habitats, members, filtersCells } = this.problem.layout;
    const place = k * this.chains.length + c;
    if (filtersCells) {
      const table = NODES * (slot * habitats * this.chains.length + place);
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

  /** The rise at a slot in a group's cells and prior. */
  groupRise(j: number, c: number, slot: number): number {
    const at = SLOTS * (j * this.chains.length + c);
    const { logPriors } = this.scene;
    return this.scores.sums[at + slot] + logPriors[at + slot] - logPriors[at];
  }

  /** The same for a habitat's groups and its populations' carried rates. */
  habitatRise(k: number, c: number, slot: number): number {
    const { members } = this.problem.layout;
    let rise =
      this.scores.sums[SLOTS * ((this.problem.groups + k) * this.chains.length + c) + slot];
    for (let at = members.start[k]; at < members.start[k + 1]; at++) {
      rise += this.groupRise(members.items[at], c, slot);
    }
    return rise;
  }

  private keep(tallies: Float32Array): void {
    this.tallies = tallies;
    this.hidden.forEach(({ strangers }, c) => {
      strangers.forEach((weights, k) => {
        const [all, own] = [this.tallyAt(c), this.tallyAt(c, k)];
        checkTotals(Float64Array.from(tallies.subarray(own, own + TALLY.own)));
        for (let i = TALLY.global; i < TALLY.stride; i++) {
          weights[i - TALLY.global] = tallies[all + i] - tallies[own + i];
        }
      });
    });
  }

  private async movePool({ iteration, poolTries, learning }: Plan): Promise<void> {
    const { globalStep: step, tallies, problem, chains } = this;
    const choices = this.newChoices();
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
      const all = this.tallyAt(c);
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
      choices[problem.layout.habitats * chains.length + c] = shift;
      choices[(problem.layout.habitats + 1) * chains.length + c] =
        tailRate / (1 - chain.alpha0) - 1;
      chain.origin = Math.fround(chain.origin + shift);
      for (let k = 0; k < problem.layout.habitats; k++) {
        tallies[this.tallyAt(c, k) + TALLY.rates] *= Math.exp(shift);
      }
      tallies[all + TALLY.logRates] += problem.species * shift;
    });
    await this.commit(choices);
  }
}
