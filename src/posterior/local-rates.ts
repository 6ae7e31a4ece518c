import type { Compute } from '../device/compute.js';
import { CpuRateKernels } from './kernels/cpu.js';
import { GpuRateKernels } from './kernels/gpu.js';
import type { Run } from '../run/types.js';
import { selectRows } from '../table/sparse.js';
import { addSums, emptySums, logTotal, type GroupSums } from './group-sums.js';
import {
  ORDERS_PER_PASS,
  type Block,
  type RateDraw,
  type RateKernels,
  type ScaledDraw,
  type SharesAndRates,
} from './kernels/rates.js';
import type { Plan } from './options.js';
import { noGaps, UnseenGaps } from './unseen-gaps.js';
import type { Unseen } from './unseen.js';
import { hostDrawJob, keptDraw, rateDraw, type UnseenWanted } from './rate-draws.js';
import { forEachResult, type JobOptions } from './jobs.js';

/** Room for a sample of the unseen species, however small the table. */
const FEWEST_ROWS = 512;

/** Kernels for blocks of up to `species` of the run's species. The caller disposes of them. */
export async function openKernels(run: Run, compute: Compute, species: number) {
  const groups = run.counts.groupNames.length;
  if (compute.kind === 'cpu') return new CpuRateKernels(species, groups);
  return GpuRateKernels.open(compute.gpu, species, groups, run.settings.model === 'gamma');
}

export function* blocksOf(run: Run, features: Uint32Array, capacity: number): Generator<Block> {
  for (let first = 0; first < features.length; first += capacity) {
    const some = features.subarray(first, first + capacity);
    yield { features: some, cells: selectRows(run.counts.cells, some) };
  }
}

/**
 * Reductions of the local rates of the whole table, one draw at a time. Only one block of one draw
 * is ever held: a second pass over a large table draws the same numbers again.
 */
export class TableRates {
  private readonly blocks: Block[];
  private unseenGaps: UnseenGaps | undefined;
  private lastShares: Float64Array | undefined;
  private held: { block: Block; given: RateDraw } | undefined;

  static async open(run: Run, compute: Compute): Promise<TableRates> {
    const species = run.counts.cells.start.length - 1;
    return new TableRates(run, await openKernels(run, compute, Math.max(species, FEWEST_ROWS)));
  }

  private constructor(
    private readonly run: Run,
    private readonly kernels: RateKernels,
  ) {
    const features = new Uint32Array(run.counts.cells.start.length - 1).map((_, row) => row);
    this.blocks = [...blocksOf(run, features, kernels.capacity)];
  }

  /** Hands `use` every draw of the plan in order. What the host has to draw is made ahead, on threads. */
  forEachDraw(
    { draws, seed, stage, unseen }: Plan & { stage: string; unseen?: UnseenWanted },
    options: JobOptions,
    use: (given: ScaledDraw, unseen?: Unseen) => Promise<void>,
  ): Promise<void> {
    const { run } = this;
    const blocks = this.blocks.map(({ features }) => features);
    const setup = { seed, blocks, rows: this.kernels.capacity, unseen };
    const items = Array.from({ length: draws }, (_, index) => ({
      kept: keptDraw(run, index, draws),
      index,
    }));
    return forEachResult(hostDrawJob, { run, setup, items, stage }, options, (made, index) => {
      const given = rateDraw(run, items[index].kept, seed, index);
      const drawn = made.blocks;
      if (drawn) given.ofBlock = ({ features }) => drawn[blocks.indexOf(features)];
      return use(given, made.unseen);
    });
  }

  /** For each group, with a power sum for each of `orders`. */
  async sums(given: RateDraw, orders: readonly number[]): Promise<GroupSums[]> {
    const passes: { some: number[]; sums: GroupSums[] }[] = [];
    for (let first = 0; first === 0 || first < orders.length; first += ORDERS_PER_PASS) {
      const some = orders.slice(first, first + ORDERS_PER_PASS);
      passes.push({ some, sums: given.groups.map(() => emptySums(some)) });
    }
    for (const block of this.blocks) {
      this.hold(block, given);
      for (const { some, sums } of passes) addSums(sums, await this.kernels.sums(some), some);
    }
    return passes[0].sums.map((group, j) => ({
      ...group,
      powers: passes.flatMap(({ sums }) => sums[j].powers),
    }));
  }

  /** y over its group's `logTotals`, by species and then by group. Valid until the next call. */
  async shares(given: RateDraw, logTotals: readonly number[]): Promise<Float64Array> {
    const groups = logTotals.length;
    const species = this.blocks.reduce((sum, { features }) => sum + features.length, 0);
    const shares = (this.lastShares ??= new Float64Array(species * groups));
    for (const block of this.blocks.toReversed()) {
      // `distances` counts on the sums of whichever block is held.
      if (this.hold(block, given)) await this.kernels.sums([]);
      const values = await this.kernels.read();
      const first = block.features[0] * groups;
      for (let at = 0; at < values.length; at += groups) {
        for (let j = 0; j < groups; j++) {
          shares[first + at + j] = Math.exp(values[at + j] - logTotals[j]);
        }
      }
    }
    return shares;
  }

  /** Bray-Curtis distances of all pairs. `logTotals` is each group's log Σ y, with any `unseen`. */
  async distances(
    given: ScaledDraw,
    logTotals: number[],
    unseen?: Unseen,
  ): Promise<SharesAndRates> {
    const groups = logTotals.length;
    // A common factor leaves the distance on rates as it is, and keeps them within f32's range.
    const logRateTotals = logTotals.map((logTotal, j) => logTotal - given.logScales[j]);
    const largest = logRateTotals.reduce((a, b) => Math.max(a, b));
    const totals = logRateTotals.map((logTotal) => Math.exp(logTotal - largest));
    const shares = Float64Array.from(logTotals, (logTotal) => Math.exp(-logTotal));
    const scales = { shares, rates: shares.map((share, j) => share * totals[j]) };

    const gaps = noGaps(groups);
    for (const block of this.blocks.toReversed()) {
      if (this.hold(block, given)) await this.kernels.sums([]);
      await this.kernels.addDistances(scales, gaps);
    }
    if (unseen) {
      this.unseenGaps ??= new UnseenGaps(groups);
      await this.unseenGaps.add(given, unseen, scales, gaps, async (block, draw, into) => {
        const sums = logTotals.map(() => emptySums([]));
        this.hold(block, draw);
        addSums(sums, await this.kernels.sums([]), []);
        await this.kernels.addDistances(scales, into);
        return sums.map((own) => Math.exp(logTotal(own)));
      });
    }
    for (let j = 0, pair = 0; j < groups; j++) {
      for (let k = j + 1; k < groups; k++, pair++) {
        gaps.shares[pair] = Math.min(gaps.shares[pair] / 2, 1);
        gaps.rates[pair] = Math.min(gaps.rates[pair] / (totals[j] + totals[k]), 1);
      }
    }
    return gaps;
  }

  dispose(): void {
    this.kernels.dispose();
  }

  /** Says whether the block had to be drawn. */
  private hold(block: Block, given: RateDraw): boolean {
    if (this.held?.block === block && this.held.given === given) return false;
    this.kernels.draw(block, given);
    this.held = { block, given };
    return true;
  }
}
