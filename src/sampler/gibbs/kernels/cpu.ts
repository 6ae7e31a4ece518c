// The twin of shaders/sampler/gibbs/sweep.wgsl, in f64.
import { Stream } from '../../../random/stream.js';
import { LARGEST_COUNT, type Layout } from '../layout.js';
import { GIBBS_PURPOSE } from '../purposes.js';
import {
  CLUSTERS_MASK,
  NEGLIGIBLE_WEIGHT,
  REACH_SHIFT,
  type ClusterState,
  type ClusterSweep,
  type Lane,
} from './sweep.js';

const UNIT = 2 ** 900;

export class CpuClusterSweep implements ClusterSweep {
  private state: ClusterState = { cells: new Uint32Array(), totals: new Uint32Array() };
  private readonly tables: Float32Array[][];
  /** `sums[x]` is the weight of the cluster counts from 1 to x. */
  private readonly sums = new Float64Array(LARGEST_COUNT + 1);

  constructor(
    private readonly layout: Layout,
    private readonly seed: number,
    private readonly chainIds: readonly number[],
  ) {
    this.tables = layout.groups.map(() => []);
  }

  load({ cells, totals }: ClusterState): void {
    this.state = { cells: cells.slice(), totals: totals.slice() };
  }

  setTable(group: number, chain: number, table: Float32Array): void {
    this.tables[group][chain] = table;
  }

  run(iteration: number, lanes: readonly (readonly Lane[])[]): Promise<Uint32Array> {
    this.chainIds.forEach((id, chain) => {
      const stream = new Stream(this.seed, GIBBS_PURPOSE.clusters, id, iteration);
      lanes.forEach((own, group) => this.sweepGroup(stream, group, chain, own[chain]));
    });
    return Promise.resolve(this.state.cells);
  }

  dispose(): void {
    this.tables.length = 0;
  }

  private sweepGroup(stream: Stream, group: number, chain: number, lane: Lane): void {
    const { firstCell, species, count, row } = this.layout.groups[group];
    const { cells, totals } = this.state;
    const { sums } = this;
    const table = this.tables[group][chain];
    const chains = this.chainIds.length;
    for (let cell = 0; cell < count.length; cell++) {
      const word = (firstCell + cell) * chains + chain;
      const total = species[cell] * chains + chain;
      const elsewhere = totals[total] - (cells[word] & CLUSTERS_MASK);
      const last = Math.min(count[cell], lane.width);
      const reach = this.scan(table, row[cell], last, elsewhere - lane.alpha0, lane.clusterWeight);
      const wanted = stream.seek(species[cell], group).uniform32() * sums[reach];
      let x = reach;
      while (x > 1 && sums[x - 1] >= wanted) x--;
      cells[word] = x | (reach << REACH_SHIFT);
      totals[total] = elsewhere + x;
    }
  }

  /** Fills `sums` until the weights no longer matter, and returns the last x weighed. */
  private scan(
    falls: Float32Array,
    row: number,
    last: number,
    others: number,
    clusterWeight: number,
  ): number {
    const { sums } = this;
    let x = 1;
    let weight = 1;
    let sum = (sums[1] = 1);
    do {
      weight *= ((x + others) * clusterWeight) / falls[row + x - 1];
      sums[++x] = sum += weight;
      if (sum > UNIT) {
        for (let i = 1; i <= x; i++) sums[i] /= UNIT;
        weight /= UNIT;
        sum /= UNIT;
      }
    } while (x < last && weight >= NEGLIGIBLE_WEIGHT * sum);
    return x;
  }
}
