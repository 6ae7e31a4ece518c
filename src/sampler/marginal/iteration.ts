// One iteration of one batch of chains: two round trips to its engine.
import { addRows, MARGINAL_PURPOSE as PURPOSE, SCORE, type Engine } from './kernels/engine.js';
import { InputError } from '../../common/errors.js';
import type { Chain, Problem } from './chain.js';
import { checkScores, checkTotals } from './checks.js';
import { ALPHA, isAllowed, KAPPA, ZETA } from './coordinates.js';
import { GlobalStep, type GlobalProposals, type GlobalReport } from './global-step.js';
import { GroupStep } from './group-step.js';
import type { Plan } from './warmup/schedule.js';

/** An iteration is `updateRates`, then `updateGroups` or calls of `score`. */
export class BatchIteration {
  /** Per chain, in warm-up: what the global step did. */
  readonly reports: GlobalReport[] = [];
  /** The engine's last `SCORE` records. */
  scores: Float32Array = new Float32Array();
  private readonly globalStep: GlobalStep;
  private readonly groupStep: GroupStep;
  private readonly kappas: Float64Array;
  private readonly totals: Float64Array;
  private readonly globals: Float32Array;
  private readonly points: Float32Array;
  private readonly renewal: Float32Array;
  private owesRenewal = false;
  private iteration = 0;
  private walks = false;

  constructor(
    private readonly problem: Problem,
    private readonly engine: Engine,
    readonly chains: readonly Chain[],
    proposals: GlobalProposals,
  ) {
    this.globalStep = new GlobalStep(problem, proposals);
    this.groupStep = new GroupStep(problem, chains);
    this.kappas = new Float64Array(chains.length);
    this.totals = new Float64Array(4 * chains.length);
    this.globals = new Float32Array(4 * chains.length);
    this.renewal = new Float32Array(4 * chains.length);
    this.points = new Float32Array(4 * problem.groups * chains.length);
  }

  /** Updates the species' rates, then α₀, θ₀ and the scale. */
  async updateRates(plan: Plan): Promise<void> {
    const { iteration, walks } = plan;
    const { globals, points } = this;
    this.iteration = iteration;
    this.walks = walks;
    this.describePool();
    this.describeGroups();
    const rows = await this.engine.updateSpecies({ iteration, walks, globals, points });
    checkTotals(addRows(rows, this.totals));
    this.movePool(plan);
  }

  async updateGroups(): Promise<void> {
    const scores = await this.score();
    const streams = this.chains.map((chain) => chain.stream(PURPOSE.groups, this.iteration));
    this.groupStep.decide(scores, this.walks, streams);
  }

  /**
   * Scores the given trials, or else the engine's own proposals. The first call of an iteration
   * also hands the engine the global step's outcome.
   */
  async score(trials?: Float32Array): Promise<Float32Array> {
    const { iteration, walks, points } = this;
    const renewal = this.owesRenewal ? this.renewal : undefined;
    this.owesRenewal = false;
    this.describeGroups();
    const scores = await this.engine.scoreGroups({ iteration, walks, renewal, points, trials });
    checkScores(scores);
    return (this.scores = scores);
  }

  /** Per chain: Σ H. */
  rateTotals(): number[] {
    return this.chains.map((_, c) => this.scores[SCORE.stride * c + SCORE.ratios]);
  }

  private movePool({ iteration, poolTries, learning }: Plan): void {
    const { chains, globalStep: step } = this;
    for (let c = 0; c < chains.length; c++) {
      const stream = chains[c].stream(PURPOSE.global, iteration);
      step.begin(chains[c], this.kappas[c], this.totals, 4 * c);
      step.walk(poolTries, stream);
      step.jump(stream);
      step.finish(chains[c], this.renewal, 4 * c);
      if (learning) this.reports[c] = step.report();
    }
    this.owesRenewal = true;
  }

  private describePool(): void {
    const { chains, kappas, globals } = this;
    for (let c = 0; c < chains.length; c++) {
      globals[4 * c] = kappas[c] = chains[c].kappa();
      globals[4 * c + 1] = chains[c].alpha0;
      globals[4 * c + 2] = Math.log1p(kappas[c]);
    }
  }

  private describeGroups(): void {
    const { chains, points } = this;
    const { groups, logExposure } = this.problem;
    for (let c = 0; c < chains.length; c++) {
      const x = chains[c].coordinates;
      for (let j = 0, at = 0; j < groups; j++, at += 3) {
        if (!isAllowed(x[at + ALPHA], x[at + KAPPA], logExposure[j] - x[at + ZETA]))
          throw outOfRange(j);
        const to = 4 * (j * chains.length + c);
        points[to + ALPHA] = x[at + ALPHA];
        points[to + KAPPA] = x[at + KAPPA];
        points[to + ZETA] = x[at + ZETA];
      }
    }
  }
}

function outOfRange(group: number): InputError {
  return new InputError(
    `The parameters of group ${group + 1} left the range that the sampler can compute with ` +
      '(a factor of 10¹⁷ either way). Bring the exposure, a fixed ζ and the priors nearer to 1.',
  );
}
