// One batch of chains with its engine: the update of the rates, and the requests that all moves share.
import { KAPPA } from '../marginal/coordinates.js';
import { GlobalStep, type GlobalProposals, type GlobalReport } from '../marginal/global-step.js';
import type { Plan } from '../marginal/warmup/schedule.js';
import { CHAINS_FOR_SPECIES } from '../marginal/warmup/warmup.js';
import type { LayeredChain, LayeredProblem, Values } from './chain.js';
import { Hidden } from './hidden/hidden.js';
import { aimAt } from './kernels/aim.js';
import type { LayeredEngine, Shifts } from './kernels/engine.js';
import { NODES } from './kernels/grid.js';
import { listOf } from './kernels/layout.js';
import { Chart } from './moves/chart.js';
import { movePool } from './moves/pool.js';
import { SceneBuilder } from './scene.js';
import { ScoreReader } from './scores.js';
import { Tallies } from './tallies.js';

/** In so many iterations, once, every species carries its populations along. */
const ITERATIONS_PER_JOINT_STEP = 3;

export class LayeredBatch {
  readonly scene: SceneBuilder;
  readonly chart: Chart;
  readonly tallies: Tallies;
  readonly scores: ScoreReader;
  readonly hidden: Hidden[];
  /** Per chain, in warm-up: what the pool's step did. */
  readonly reports: GlobalReport[] = [];
  /** In warm-up: the centred log rates of the chains that tune their proposals. */
  centred: Float32Array[] = [];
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
    this.tallies = new Tallies(problem.layout, chains.length);
    this.scores = new ScoreReader(problem, this.scene, this.tallies, chains.length);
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
    this.scores.keep({
      sums: new Float32Array(),
      zeros: await this.engine.prepare(this.scene.ofPresent()),
    });
    const absence = new Float32Array(NODES * (habitats + 1) * chains.length);
    chains.forEach((chain, c) => {
      hidden[c].summaries.forEach((summary, k) => this.scores.summariseHabitat(k, c, 0, summary));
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
    await this.movePools(plan);
  }

  /** Tallies the rates again, after a move that carried them. */
  async retally(): Promise<void> {
    await this.settle();
    await this.engine.prepare(this.scene.ofPresent());
    this.keep(await this.engine.updateRates(undefined));
  }

  /** Scores the `groups`, or all, at four slots for each chain, with all rates held. */
  async scoreGroups(trials: readonly Values[][], groups?: readonly number[]): Promise<void> {
    this.scores.keep(await this.engine.scoreGroups(this.scene.ofGroups(trials, groups)));
  }

  /** Scores the habitats of the `movers`, or all, with their rates carried. */
  async scoreHabitats(trials: readonly Values[][], movers?: Uint32Array): Promise<void> {
    const scene = this.scene.ofHabitats(trials, aimAt(this.problem.layout, movers).habitats);
    const request = { scene, movers, iteration: this.iteration, turn: this.turn++ };
    this.scores.keep(await this.engine.scoreHabitats(request));
  }

  /** Per habitat that was scored, and chain: the slot whose rates are taken. */
  take(slots: Uint32Array): Promise<void> {
    return this.engine.take(slots);
  }

  /** Multiplies a habitat's rates by e^shift and divides its κ_j, which leaves every cell's law alone. */
  scaleHabitat(k: number, c: number, shift: number): void {
    const { chains, problem } = this;
    for (const j of listOf(problem.layout.members, k))
      chains[c].coordinates[3 * j + KAPPA] -= shift;
    this.tallies.scaleHabitat(k, c, shift);
    this.owed.shifts[k * chains.length + c] += shift;
  }

  /** Hands the engine the shifts that it is owed. */
  async settle(): Promise<void> {
    const { owed } = this;
    this.owed = this.noShifts();
    if (owed.shifts.some(Boolean) || owed.sinking.some(Boolean)) await this.engine.shift(owed);
  }

  private noShifts(): Shifts {
    const { length } = this.chains;
    const shifts = new Float32Array((this.problem.layout.habitats + 1) * length);
    return { shifts, sinking: new Float32Array(length) };
  }

  private keep(values: Float32Array): void {
    this.tallies.keep(values);
    this.hidden.forEach((hidden, c) => {
      hidden.speciesNodes = this.tallies.speciesNodes(c);
      hidden.strangers.forEach((weights, k) => this.tallies.strangers(k, c, weights));
    });
  }

  private movePools(plan: Plan): Promise<void> {
    const { globalStep, problem, chains, tallies, owed } = this;
    chains.forEach((chain, c) => {
      const { shift, sinking } = movePool(
        globalStep,
        problem,
        { chain, hidden: this.hidden[c], tallies, c },
        plan,
      );
      if (plan.learning) this.reports[c] = globalStep.report();
      owed.sinking[c] = sinking;
      for (let at = c; at < owed.shifts.length; at += chains.length) owed.shifts[at] = shift;
    });
    return this.settle();
  }
}
