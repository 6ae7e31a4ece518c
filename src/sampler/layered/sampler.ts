// The `marginal` sampler for a model with detection or habitats. docs/methods/sampler.md describes the steps.
import type { SamplerState } from '../../run/types.js';
import { readChains, type Batches } from '../marginal/kernels/engine.js';
import { marginalSampler } from '../marginal/sampler.js';
import { GlobalTuning } from '../marginal/warmup/global-tuning.js';
import type { SpeciesTuning } from '../marginal/warmup/species-tuning.js';
import type { Sampler, SamplerFactory, SamplerSetup } from '../types.js';
import { LayeredBatch } from './batch.js';
import { LayeredChain, layeredProblem, type LayeredProblem } from './chain.js';
import type { LayeredEngine } from './kernels/engine.js';
import { layOutLayers, listOf, type LayeredLayout } from './kernels/layout.js';
import { Moves } from './warmup/moves.js';
import type { Tuned } from './warmup/tuned-move.js';
import { startChains, startingMoments } from './start.js';
import { createLayeredBatches } from './kernels/batches.js';
import { Stages, type Stage } from './warmup/stages.js';
import { layeredCheck, type Layers } from './check.js';
import { findTransfers, transfer } from './warmup/modes.js';
import { restoreChains, saveChains } from '../marginal/saved-chains.js';

/** `engines` holds the rates of the chains in `setup`; the sampler disposes of it. */
export class LayeredSampler implements Sampler {
  private readonly problem: LayeredProblem;
  private readonly chains: LayeredChain[];
  private readonly batches: LayeredBatch[];
  private readonly stages: Stages;
  private readonly pool: GlobalTuning;
  private readonly rates: SpeciesTuning;
  private readonly moves: Moves;

  constructor(
    private readonly setup: SamplerSetup,
    layout: LayeredLayout,
    private readonly engines: Batches<LayeredEngine>,
    everyMove: boolean,
  ) {
    const problem = (this.problem = layeredProblem(setup, layout));
    this.chains = setup.chainIds.map((id) => new LayeredChain(problem, id));
    this.stages = new Stages(setup.warmup);
    this.pool = new GlobalTuning(problem);
    this.rates = startingMoments(problem);
    this.batches = engines.batches.map(
      ({ first, size, engine }) =>
        new LayeredBatch(problem, engine, this.chains.slice(first, first + size), first, this.pool),
    );
    this.moves = new Moves(this.batches, everyMove);
  }

  /** Hands the engines the starting point, or a saved one. */
  async load(state?: SamplerState): Promise<this> {
    const rows = state
      ? restoreChains(this.chains, state)
      : startChains(this.problem, this.chains, this.setup.startIds);
    const isTuned = state !== undefined && Object.keys(this.arrays).every((name) => name in state);
    if (isTuned) for (const [name, array] of Object.entries(this.arrays)) array.set(state[name]);
    await this.writeRows(rows);
    await this.tune();
    if (isTuned) return this;
    if (this.setup.warmup === 0) await this.anchor();
    // Before 0.2.4 other moves were tuned, under other names, so such chains take their warm-up again.
    for (let iteration = 0; state && iteration < this.setup.warmup; iteration++)
      await this.step(iteration);
    return this;
  }

  async step(iteration: number): Promise<void> {
    const stage = this.stages.stage(iteration, this.pool.guide.reliable);
    const moves = this.moves.at(stage);
    await Promise.all(
      this.batches.map(async (batch, i) => {
        await batch.updateRates(stage);
        for (const move of moves) await move.step(i, stage);
      }),
    );
    if (stage.learning) await this.learn(stage, moves);
  }

  hyperparameters(chain: number) {
    return this.chains[chain].hyperparameters();
  }

  async logRates(chains: readonly number[]): Promise<Float32Array[]> {
    const { cells, species, hasHabitats } = this.problem.layout;
    const first = hasHabitats ? species : 0;
    return (await this.readRows(chains)).map((rows) => {
      const rates = new Float32Array(rows.length);
      rates.set(rows.subarray(cells.species));
      for (let row = 0; row < cells.species; row++) rates[first + cells.feature[row]] = rows[row];
      return rates;
    });
  }

  acceptance(chain: number): number {
    const { accepted, proposed } = this.chains[chain];
    return accepted / Math.max(proposed, 1);
  }

  async save(): Promise<SamplerState> {
    const rows = await this.readRows([...this.chains.keys()]);
    return { ...saveChains(this.chains, rows), ...structuredClone(this.arrays) };
  }

  dispose(): void {
    this.engines.dispose();
  }

  /** Live views of all that warm-up learns. */
  private get arrays(): SamplerState {
    const { root, guide, window } = this.pool;
    const own = {
      poolRoot: root,
      poolGuide: guide.values,
      poolWindow: window,
      rateMoments: this.rates.moments,
    };
    const ofMoves = this.moves.all.flatMap(({ name, arrays }) =>
      Object.entries(arrays).map(([key, array]) => [`${name} ${key}`, array] as const),
    );
    return { ...own, ...Object.fromEntries(ofMoves) };
  }

  private async learn(stage: Stage, moved: readonly Tuned[]): Promise<void> {
    const { stages, pool } = this;
    const weight = stages.weight(stage.iteration);
    const centred = this.batches.flatMap((batch) => batch.centred);
    this.rates.learn(
      centred,
      centred.map(() => 0),
      weight,
    );
    await this.tune();
    const reports = this.batches.flatMap((batch) => batch.reports);
    pool.learnWalk(reports, weight);
    for (const chain of this.chains) chain.accepted = chain.proposed = 0;

    if (stage.comparesModes && this.problem.layout.hasHabitats) await this.leavePoorModes();
    if (stage.measuresShears) await this.moves.measureShear();
    if (stage.endsClimb) await this.anchor();
    if (stage.climbs) return;
    pool.observe(reports);
    const ends = stages.endsWindow(stage.iteration);
    if (ends) pool.refit();
    // A later move may judge by an earlier one's window, which that one closes.
    for (const move of moved.toReversed()) move.learn(ends);
  }

  private async leavePoorModes(): Promise<void> {
    const transfers = findTransfers(this.moves.groups, this.setup.counts);
    if (transfers.length === 0) return;
    const rows = await this.readRows([...this.chains.keys()]);
    for (const one of transfers) {
      transfer(this.problem, this.chains, rows, one);
      this.moves.members?.forget(listOf(this.problem.layout.members, one.habitat));
    }
    await this.writeRows(rows);
  }

  private async writeRows(rows: readonly Float32Array[]): Promise<void> {
    for (const { first, size, engine } of this.engines.batches) {
      await engine.writeRows(rows.slice(first, first + size));
    }
  }

  private async anchor(): Promise<void> {
    await Promise.all(this.batches.map((batch) => batch.retally()));
    for (const move of this.moves.all) await move.begin();
  }

  private async tune(): Promise<void> {
    await Promise.all(this.engines.batches.map(({ engine }) => engine.tune(this.rates.moments)));
  }

  private readRows(chains: readonly number[]): Promise<Float32Array[]> {
    return readChains(this.engines, chains, (engine, wanted) =>
      engine.readRows({ chains: wanted }),
    );
  }
}

/** Validation asks for `everyMove`, also those that warm-up would find needless. */
export const layeredSampler = (layers: Layers, everyMove = false): SamplerFactory => ({
  checks: [layeredCheck(layers)],

  // The host's work grows with the chains, and a run's length hardly falls with them.
  defaults: ({ habitats }, compute) => ({
    chains: compute.kind === 'gpu' && !compute.gpu.software ? 8 : 4,
    warmup: habitats ? 200 : 130,
  }),

  memory(setup, compute) {
    const { cells, exposure, habitats } = setup.counts;
    const rows = cells.start.length + (habitats ? cells.count.length : 0);
    // Rates, their scores and copies, and read-backs; tables of zeros, trials and Newton steps.
    const perChain = 56 * rows + 8000 * exposure.length;
    // The populations' lists for each kind of move; the windows of warm-up.
    const shared = 250 * rows + 30_000 * exposure.length;
    return marginalSampler.memory(setup, compute) + shared + perChain * setup.chainIds.length;
  },

  async create(setup, compute, state) {
    const layout = layOutLayers(setup.counts, setup.spec);
    const engines = await createLayeredBatches(layout, setup, compute);
    try {
      return await new LayeredSampler(setup, layout, engines, everyMove).load(state);
    } catch (error) {
      engines.dispose();
      throw error;
    }
  },
});
