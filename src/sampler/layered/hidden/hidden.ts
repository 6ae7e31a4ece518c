// The part of a chain's log-posterior that no population carries: species that are absent from
// whole habitats, and species that were never reported. Both are integrated out on the grid.
import { SLOTS } from '../../marginal/kernels/engine.js';
import { chancesAt, type LayeredChain, type LayeredProblem, type Values } from '../chain.js';
import { NODES } from '../kernels/grid.js';
import { Absence, OFFSET } from './absence.js';
import { HabitatTotalReports } from './habitat-totals.js';
import { poolWeights } from './pool-weights.js';
import { CellReports, TotalReports, type Pool, type Reports } from './reports.js';
import { TOTALS_WIDTH } from './totals.js';

/** The length of a summary: κ, then what the kind of detection needs. Those of groups add up. */
export function summaryWidth({ detection }: LayeredProblem): number {
  return 1 + (detection ? { cell: OFFSET, total: TOTALS_WIDTH }[detection] : 0);
}

const arrays = (count: number, length: number) =>
  Array.from({ length: count }, () => new Float64Array(length));

export class Hidden {
  /** Per habitat. Fill them, then call `reset`. */
  readonly summaries: Float64Array[];
  /** Per habitat: log A_k at the nodes; and their sum. */
  readonly logAbsence: Float64Array[];
  readonly logAbsent = new Float64Array(NODES);
  /** Per habitat: weights on the nodes of the known species that have no reads there. */
  readonly strangers: Float64Array[];
  /** No known species has weight beyond so many nodes. */
  speciesNodes = NODES;
  /** The expected number of reported species, over θ₀. */
  reach = 0;
  private nodes = NODES;
  private readonly pool: Pool = { alpha0: 0, shift: 0, weights: new Float64Array(NODES), nodes: 0 };
  private poolOrigin = NaN;
  private readonly absence: Absence;
  private readonly reports: Reports;
  private readonly trials;

  constructor(
    private readonly problem: LayeredProblem,
    private readonly chain: LayeredChain,
  ) {
    const { habitats, hasHabitats, filtersCells } = problem.layout;
    this.summaries = arrays(habitats, summaryWidth(problem));
    this.logAbsence = arrays(habitats, NODES);
    this.strangers = arrays(habitats, NODES);
    this.absence = new Absence(filtersCells);
    const ofTotals = () => (hasHabitats ? new HabitatTotalReports() : new TotalReports());
    this.reports = problem.detection === 'total' ? ofTotals() : new CellReports();
    this.trials = arrays(SLOTS, summaryWidth(problem)).map((summary) => ({
      summary,
      logAbsence: new Float64Array(NODES),
      logAbsent: new Float64Array(NODES),
      reach: 0,
    }));
  }

  /**
   * Takes the summaries of the `changed` habitats or of all, and the curve and shape of `values`.
   * `whole` fills every node.
   */
  reset(values: Omit<Values, 'coordinates'>, changed?: Uint32Array, whole = false): void {
    const { chain, problem, summaries, logAbsent, absence } = this;
    const shape = problem.layout.hasHabitats ? Math.exp(values.logShape) : Infinity;
    const pool = this.setPool(chain.alpha0, 0);
    const nodes = whole ? NODES : Math.max(pool.nodes, this.speciesNodes);
    this.nodes = nodes;
    absence.set(chain.origin, shape);
    logAbsent.fill(0);
    for (const k of changed ?? summaries.keys())
      absence.tabulate(summaries[k], nodes, this.logAbsence[k]);
    for (const own of this.logAbsence) for (let i = 0; i < nodes; i++) logAbsent[i] += own[i];
    this.reports.setChances(chancesAt(problem, values.curve));
    this.reports.reset({ summaries, logAbsent, rates: absence.rates, shape, nodes });
    this.reach = this.reports.reach(pool);
  }

  /** Takes another curve under `total`, where nothing else depends on it. */
  setCurve({ curve }: Values): void {
    this.reports.setChances(chancesAt(this.problem, curve));
    this.reach = this.reports.reach(this.pool);
  }

  /** Makes `to` the summary of `from`'s habitat with its rates times e^shift, and every κ_j over it. */
  scale(from: Float64Array, shift: number, to: Float64Array): void {
    if (this.problem.layout.filtersCells) {
      to.set(from);
      to[OFFSET] += shift;
      return;
    }
    const factor = Math.exp(-shift);
    for (let i = 0; i < from.length; i++) to[i] = factor * from[i];
  }

  /** `reach` at another α₀, with the scale shifted. It needs a `whole` reset, and another after it. */
  reachAt(alpha0: number, shift: number): number {
    return this.reports.reach(this.setPool(alpha0, shift));
  }

  /** Σ log A_k over the known species and the habitats where they have no reads. */
  ofStrangers(): number {
    let sum = 0;
    this.strangers.forEach((weights, k) => {
      for (let i = 0; i < this.nodes; i++) sum += weights[i] * this.logAbsence[k][i];
    });
    return sum;
  }

  /** The summary to fill before `rise`. */
  trialSummary(slot: number): Float64Array {
    return this.trials[slot].summary;
  }

  /** How far this part of the log-posterior would rise if a habitat had the slot's summary. */
  rise(habitat: number, slot: number): number {
    const trial = this.trials[slot];
    const { summary, logAbsence, logAbsent } = trial;
    const weights = this.strangers[habitat];
    const old = this.logAbsence[habitat];
    const { nodes, logAbsent: all } = this;
    this.absence.tabulate(summary, nodes, logAbsence);
    let rise = 0;
    for (let i = 0; i < nodes; i++) {
      const change = logAbsence[i] - old[i];
      rise += weights[i] * change;
      logAbsent[i] = all[i] + change;
    }
    trial.reach = this.reports.trial(this.pool, habitat, summary, logAbsent);
    return rise - Math.exp(this.chain.logTheta0) * (trial.reach - this.reach);
  }

  take(habitat: number, slot: number): void {
    const trial = this.trials[slot];
    this.summaries[habitat].set(trial.summary);
    this.logAbsence[habitat].set(trial.logAbsence);
    this.logAbsent.set(trial.logAbsent);
    this.reach = trial.reach;
  }

  private setPool(alpha0: number, shift: number): Pool {
    const { pool } = this;
    const origin = this.chain.origin + shift;
    if (alpha0 !== pool.alpha0 || origin !== this.poolOrigin)
      pool.nodes = poolWeights(alpha0, origin, pool.weights);
    [pool.alpha0, pool.shift, this.poolOrigin] = [alpha0, shift, origin];
    return pool;
  }
}
