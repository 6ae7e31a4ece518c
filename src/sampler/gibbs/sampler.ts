// The sampler of the paper's "MCMC for Posterior Inference": Gibbs on the cluster counts X with
// the global rates integrated out, then random-walk Metropolis–Hastings on each hyperparameter.
import type { Compute } from '../../device/compute.js';
import { CpuClusterSweep } from './kernels/cpu.js';
import { createGpuClusterSweep } from './kernels/gpu.js';
import type { Hyperparameters } from '../../model/parameters.js';
import { Stream } from '../../random/stream.js';
import { logGamma } from '../../random/variates.js';
import type { Sampler, SamplerFactory, SamplerSetup } from '../types.js';
import type { SamplerState } from '../../run/types.js';
import { Chain } from './chain.js';
import { clusterState, furthestReach } from './clusters.js';
import { layOut, refuseLargeCounts, type Layout } from './layout.js';
import type { MassScale } from './position.js';
import { GIBBS_PURPOSE } from './purposes.js';
import type { ClusterSweep } from './kernels/sweep.js';
import { StirlingTable } from './tables.js';
import { adaptationGain } from './walker.js';
import { gibbsCheck } from './kernels/check.js';

/** A width that the next few sweeps will seldom need more than. */
const withMargin = (reach: number) => Math.ceil(1.15 * reach) + 8;

/** The arrays of a chain that a checkpoint holds, besides X. */
const SAVED = {
  position: (chain: Chain) => chain.position.values,
  logSteps: (chain: Chain) => chain.logSteps,
  tally: (chain: Chain) => chain.tally,
};

class GibbsSampler implements Sampler {
  private readonly chains: Chain[];
  private iterations = 0;

  constructor(
    private readonly setup: SamplerSetup,
    private readonly layout: Layout,
    private readonly sweep: ClusterSweep,
    scale: MassScale,
    state?: SamplerState,
  ) {
    const spares = layout.groups.map((group) => new StirlingTable(group));
    this.chains = setup.chainIds.map(() => new Chain(layout, setup.spec, spares, scale));
    if (state) this.restore(state);
    else this.disperse();
    this.chains.forEach(({ clusters }, c) => {
      clusters.byGroup.forEach((own, j) => {
        this.refill(j, c, withMargin(own.reduce((most, x) => Math.max(most, x), 0)));
      });
    });
    this.loadClusters();
  }

  async step(iteration: number): Promise<void> {
    const { chains, sweep } = this;
    const { seed, chainIds, warmup } = this.setup;
    const words = await this.drawClusters(iteration);
    chains.forEach((chain, c) => {
      chain.clusters.read(words, c, chains.length);
      const stream = new Stream(seed, GIBBS_PURPOSE.moves, chainIds[c], iteration);
      for (const j of chain.update(stream, adaptationGain(iteration, warmup))) {
        sweep.setTable(j, c, chain.tables[j].falls);
      }
    });
    this.iterations = iteration + 1;
  }

  hyperparameters(chain: number): Hyperparameters {
    return this.chains[chain].position.hyperparameters();
  }

  /** H_l | X ~ Gamma(x_l − α₀, rate 1 + κ). */
  logRates(chains: readonly number[]): Promise<Float32Array[]> {
    const { seed, chainIds } = this.setup;
    const draws = chains.map((c) => {
      const { position, clusters } = this.chains[c];
      const stream = new Stream(seed, GIBBS_PURPOSE.rates, chainIds[c], this.iterations);
      const alpha0 = position.alpha0();
      const logRate = Math.log1p(position.kappa());
      return Float32Array.from(
        clusters.speciesTotals,
        (x) => logGamma(stream, x - alpha0) - logRate,
      );
    });
    return Promise.resolve(draws);
  }

  acceptance(chain: number): number {
    const [accepted, made] = this.chains[chain].tally;
    return accepted / made;
  }

  save(): Promise<SamplerState> {
    const state: SamplerState = {
      iterations: Uint32Array.of(this.iterations),
      clusters: clusterState(this.chains.map(({ clusters }) => clusters)).cells,
    };
    for (const [name, of] of Object.entries(SAVED)) {
      state[name] = Float64Array.from(this.chains.flatMap((chain) => [...of(chain)]));
    }
    return Promise.resolve(state);
  }

  dispose(): void {
    this.sweep.dispose();
  }

  private restore(state: SamplerState): void {
    this.iterations = state.iterations[0];
    const words = Uint32Array.from(state.clusters);
    this.chains.forEach((chain, c) => {
      chain.clusters.read(words, c, this.chains.length);
      for (const [name, of] of Object.entries(SAVED)) {
        const { length } = of(chain);
        of(chain).set(state[name].subarray(c * length, (c + 1) * length));
      }
    });
  }

  private disperse(): void {
    const { seed, startIds } = this.setup;
    this.chains.forEach(({ position, clusters }, c) => {
      position.disperse(new Stream(seed, GIBBS_PURPOSE.start, startIds[c]), clusters);
    });
  }

  private loadClusters(): void {
    this.sweep.load(clusterState(this.chains.map(({ clusters }) => clusters)));
  }

  private refill(group: number, c: number, width: number): void {
    const { tables, widths, position } = this.chains[c];
    widths[group] = width;
    tables[group].fill(position.group(group).alpha, width);
    this.sweep.setTable(group, c, tables[group].falls);
  }

  /**
   * Tables hold only the columns that sweeps have lately needed. A sweep that meets the edge of
   * one is made again on a wider table, with the same random numbers, so X is drawn as if every
   * table were whole.
   */
  private async drawClusters(iteration: number): Promise<Uint32Array> {
    for (;;) {
      const byChain = this.chains.map((chain) => chain.lanes());
      const lanes = this.layout.groups.map((_, j) => byChain.map((own) => own[j]));
      const words = await this.sweep.run(iteration, lanes);
      if (this.fitTables(words)) return words;
      this.loadClusters();
    }
  }

  /** Sets the widths from a sweep's reach, and tells whether every table was wide enough. */
  private fitTables(words: Uint32Array): boolean {
    const { chains } = this;
    let enough = true;
    this.layout.groups.forEach(({ firstCell, count }, j) => {
      chains.forEach(({ tables, widths }, c) => {
        const reach = furthestReach(words, firstCell, count.length, c, chains.length);
        if (reach < tables[j].width || tables[j].width >= count[count.length - 1]) {
          widths[j] = Math.max(withMargin(reach), Math.floor(0.99 * widths[j]));
        } else {
          this.refill(j, c, withMargin(1.25 * reach));
          enough = false;
        }
      });
    });
    return enough;
  }
}

function memory({ counts, chainIds }: SamplerSetup, compute: Compute): number {
  const { groups, cells, singletons } = layOut(counts);
  const entries = groups.reduce((sum, group) => sum + group.entries, 0);
  const tableBytes = 4 * entries * (compute.kind === 'gpu' ? 2 : 1);
  const perChain = tableBytes + 18 * cells + 12 * singletons.length;
  return perChain * chainIds.length + 4 * entries + 40 * cells;
}

function factory(scale: MassScale): SamplerFactory {
  return {
    // The host builds every chain's Stirling tables, so more chains would only repeat the warm-up.
    defaults(counts) {
      refuseLargeCounts(counts);
      return { chains: 4, warmup: 500, thin: 10 };
    },
    memory,
    checks: [gibbsCheck],
    async create(setup, compute, state) {
      const { counts, seed, chainIds } = setup;
      const layout = layOut(counts);
      const sweep =
        compute.kind === 'gpu'
          ? await createGpuClusterSweep(compute.gpu, layout, seed, chainIds)
          : new CpuClusterSweep(layout, seed, chainIds);
      return new GibbsSampler(setup, layout, sweep, scale, state);
    },
  };
}

export const gibbsSampler = factory('expected');

/** With only the paper's proposals, on logit α and log θ; for comparisons of speed. */
export const gibbsWithPaperProposals = factory('theta');
