import { SCORE, type Tuning } from '../kernels/engine.js';
import type { Layout } from '../kernels/layout.js';
import type { SamplerState } from '../../../run/types.js';
import type { Chain, Problem } from '../chain.js';
import type { BatchIteration } from '../iteration.js';
import { GlobalTuning } from './global-tuning.js';
import { GroupTuning } from './group-tuning.js';
import { newtonStep } from './newton.js';
import { Schedule } from './schedule.js';
import { SpeciesTuning } from './species-tuning.js';
import { freeAxes, KAPPA } from '../coordinates.js';
import { rowSums } from '../../../table/sparse.js';
import { startingBases } from './newton-move.js';

/** Chains whose rates are read back to tune the species' proposals. */
export const CHAINS_FOR_SPECIES = 16;

/** The most draws that a group's proposal is fitted to. */
export const WINDOW_DRAWS = 1024;

/** All that is learnt in warm-up, from all chains together, and fixed when it ends. */
export class Warmup {
  readonly schedule: Schedule;
  readonly global: GlobalTuning;
  readonly groups: GroupTuning;
  private readonly species: SpeciesTuning;
  private readonly bases: Float64Array;

  constructor(
    private readonly problem: Problem,
    private readonly chains: readonly Chain[],
    layout: Layout,
    logClusters: Float32Array,
    iterations: number,
  ) {
    this.schedule = new Schedule(iterations);
    this.global = new GlobalTuning(problem);
    this.groups = new GroupTuning(
      problem.groups,
      freeAxes(problem.spec),
      chains[0].coordinates,
      WINDOW_DRAWS,
    );
    this.species = new SpeciesTuning(logClusters, rowSums(layout.bySpecies));
    this.bases = startingBases(freeAxes(problem.spec), problem.groups * chains.length);
  }

  get tuning(): Tuning {
    const { guides, forms, probing } = this.groups;
    return {
      species: this.species.moments,
      groups: { guides, forms: Float32Array.from(forms), probing },
    };
  }

  /** Live views of the state: saving copies them, and restoring fills them. */
  get arrays(): SamplerState {
    return {
      globalRoot: this.global.root,
      globalGuide: this.global.guide.values,
      globalWindow: this.global.window,
      groupForms: this.groups.forms,
      guides: this.groups.guides,
      window: this.groups.window,
      speciesMoments: this.species.moments,
      newtonBases: this.bases,
    };
  }

  climb(batch: BatchIteration, firstChain: number): Promise<void> {
    const bases = this.bases.subarray(9 * this.problem.groups * firstChain);
    return newtonStep(this.problem, batch.chains, bases, (trials) => batch.score(trials));
  }

  /** Learns from an iteration that all batches have finished. Returns what the engines must be told. */
  async learn(
    iteration: number,
    batches: readonly BatchIteration[],
    readRates: (chains: number[]) => Promise<Float32Array[]>,
  ): Promise<Tuning> {
    const { schedule, chains } = this;
    const weight = schedule.weight(iteration);
    const watched = chains.slice(0, CHAINS_FOR_SPECIES);
    const logTilts = watched.map((chain) => Math.log1p(chain.kappa()));
    this.species.learn(await readRates([...watched.keys()]), logTilts, weight);
    const reports = batches.flatMap((batch) => batch.reports);
    this.global.learnWalk(reports, weight);

    if (iteration + 1 === schedule.newtonIterations) {
      const totals = batches.flatMap((batch) => batch.rateTotals());
      this.groups.begin(
        (j) => chains.map((chain, c) => scaleFree(chain, j, totals[c])),
        this.bases,
      );
      return this.tuning;
    }
    if (iteration >= schedule.newtonIterations) {
      const seen = (schedule.placeInWindow(iteration) + 1) * chains.length;
      this.observe(batches, seen - chains.length);
      this.global.observe(reports);
      if (schedule.endsWindow(iteration)) {
        this.global.refit();
        this.groups.refit(Math.min(seen, WINDOW_DRAWS));
        return this.tuning;
      }
    }
    return { species: this.species.moments };
  }

  /** `before` draws of this window came earlier. Once it is full, the oldest make room. */
  private observe(batches: readonly BatchIteration[], before: number): void {
    let draw = before;
    for (const { chains, scores } of batches) {
      for (let c = 0; c < chains.length; c++, draw++) {
        for (let j = 0; j < this.problem.groups; j++) {
          const record = SCORE.stride * (j * chains.length + c);
          const point = scaleFree(chains[c], j, scores[record + SCORE.ratios]);
          this.groups.observe(draw % WINDOW_DRAWS, j, point, scores, record + SCORE.probes + 1);
        }
      }
    }
  }
}

/** A group's coordinates with log(κ_j Σ H) in place of log κ_j. */
function scaleFree(chain: Chain, group: number, rateTotal: number): number[] {
  const point = chain.point(group);
  point[KAPPA] += Math.log(Math.max(rateTotal, 1e-35));
  return point;
}
