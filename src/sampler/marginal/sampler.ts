// The default sampler. The cell law sums out the clusters, so a chain's only latent state is its
// species' log-rates. docs/methods/sampler.md describes the steps.
import { marginalCheck } from './kernels/check.js';
import { threadsFor } from './kernels/cpu/batches.js';
import { readChains, type Batches, type Tuning } from './kernels/engine.js';
import { layOut, type Layout } from './kernels/layout.js';
import type { Sampler, SamplerFactory, SamplerSetup } from '../types.js';
import type { SamplerState } from '../../run/types.js';
import { Chain } from './chain.js';
import { BatchIteration } from './iteration.js';
import { guessClusters, startChain } from './start.js';
import { Warmup } from './warmup/warmup.js';
import { createBatches } from './kernels/batches.js';
import { restoreChains, saveChains } from './saved-chains.js';

/** `engines` holds the rates of the chains in `setup`; the sampler disposes of it. */
export class MarginalSampler implements Sampler {
  private readonly chains: Chain[];
  private readonly warmup: Warmup;
  private readonly batches: BatchIteration[];
  private startingRates: Float32Array[];

  constructor(
    setup: SamplerSetup,
    private readonly layout: Layout,
    private readonly engines: Batches,
  ) {
    const { species, groups, logExposure } = layout;
    const problem = {
      spec: setup.spec,
      seed: setup.seed,
      species,
      groups,
      exposure: setup.counts.exposure,
      logExposure,
    };
    const guess = guessClusters(layout);
    this.chains = setup.chainIds.map((id) => new Chain(problem, id));
    this.startingRates = this.chains.map((chain, c) =>
      startChain(chain, problem, guess, setup.startIds[c]),
    );
    this.warmup = new Warmup(problem, this.chains, layout, guess.logClusters, setup.warmup);
    this.batches = engines.batches.map(
      ({ first, size, engine }) =>
        new BatchIteration(
          problem,
          engine,
          this.chains.slice(first, first + size),
          this.warmup.global,
        ),
    );
  }

  /** Hands the engines the starting point, or a saved one. */
  async load(state?: SamplerState): Promise<this> {
    let rates = this.startingRates;
    this.startingRates = [];
    if (state) {
      rates = restoreChains(this.chains, state);
      // A state without the pool's guide leaves it unfitted, and the pool to its random walk.
      for (const [name, array] of Object.entries(this.warmup.arrays)) array.set(state[name] ?? []);
    }
    for (const { first, size, engine } of this.engines.batches) {
      await engine.writeRates(rates.slice(first, first + size));
    }
    await this.tune(this.warmup.tuning);
    return this;
  }

  async step(iteration: number): Promise<void> {
    const { warmup, batches } = this;
    const plan = warmup.schedule.plan(iteration, warmup.global.guide.reliable);
    await Promise.all(
      batches.map(async (batch, i) => {
        await batch.updateRates(plan);
        await (iteration < warmup.schedule.newtonIterations
          ? warmup.climb(batch, this.engines.batches[i].first)
          : batch.updateGroups());
      }),
    );
    if (iteration < warmup.schedule.warmup) {
      await this.tune(await warmup.learn(iteration, batches, (chains) => this.readRates(chains)));
      for (const chain of this.chains) chain.accepted = chain.proposed = 0;
    }
  }

  hyperparameters(chain: number) {
    return this.chains[chain].hyperparameters();
  }

  async logRates(chains: readonly number[]): Promise<Float32Array[]> {
    const { feature } = this.layout;
    return (await this.readRates(chains)).map((bySpecies) => {
      const byFeature = new Float32Array(feature.length);
      for (let l = 0; l < feature.length; l++) byFeature[feature[l]] = bySpecies[l];
      return byFeature;
    });
  }

  acceptance(chain: number): number {
    const { accepted, proposed } = this.chains[chain];
    return accepted / Math.max(proposed, 1);
  }

  async save(): Promise<SamplerState> {
    const rates = await this.readRates([...this.chains.keys()]);
    return { ...saveChains(this.chains, rates), ...structuredClone(this.warmup.arrays) };
  }

  dispose(): void {
    this.engines.dispose();
  }

  private readRates(chains: readonly number[]): Promise<Float32Array[]> {
    return readChains(this.engines, chains, (engine, wanted) => engine.readRates(wanted));
  }

  private async tune(tuning: Tuning): Promise<void> {
    await Promise.all(this.engines.batches.map(({ engine }) => engine.tune(tuning)));
  }
}

/** Cells × chains that keep a hardware GPU busy. */
const WORK_FOR_A_GPU = 4e6;

export const marginalSampler: SamplerFactory = {
  checks: [marginalCheck],

  // Every chain pays for its own warm-up, so extra chains are worth having only in idle lanes.
  defaults({ cells }, compute) {
    if (compute.kind === 'cpu') return { chains: 4, warmup: 150 };
    const filling = 2 ** Math.floor(Math.log2(WORK_FOR_A_GPU / cells.count.length));
    return { chains: compute.gpu.software ? 8 : Math.min(Math.max(filling, 8), 64), warmup: 100 };
  },

  memory({ counts, chainIds }, compute) {
    const cells = counts.cells.count.length;
    const species = counts.cells.start.length - 1;
    const threads = compute.kind === 'cpu' ? threadsFor(cells, chainIds.length, compute) : 1;
    const table = (32 + 16 * threads) * cells + (150 + 40 * threads) * species;
    // Rates, a read-back and a checkpoint of them; partial sums; points, scores and Newton steps.
    const perChain = 16 * species + 2 * cells + 2000 * counts.exposure.length;
    return table + perChain * chainIds.length;
  },

  async create(setup, compute, state) {
    const layout = layOut(setup.counts);
    const engines = await createBatches(layout, setup, compute);
    try {
      return await new MarginalSampler(setup, layout, engines).load(state);
    } catch (error) {
      engines.dispose();
      throw error;
    }
  },
};
