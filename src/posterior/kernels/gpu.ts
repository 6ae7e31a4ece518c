import heavySource from '../../../shaders/posterior/local-rates-heavy.wgsl?raw';
import listedSource from '../../../shaders/posterior/local-rates-listed.wgsl?raw';
import zeroSource from '../../../shaders/posterior/local-rates-zero.wgsl?raw';
import localRates from '../../../shaders/posterior/local-rates.wgsl?raw';
import sumsSource from '../../../shaders/posterior/rate-sums.wgsl?raw';
import tiltedStable from '../../../shaders/random/tilted-stable.wgsl?raw';
import zolotarev from '../../../shaders/random/zolotarev.wgsl?raw';
import {
  blockDraw,
  STREAMS,
  SUM_FIELDS,
  type Block,
  type RateDraw,
  type RateKernels,
  type SharesAndRates,
} from './rates.js';
import { LEAST_ALPHA, PLAIN_LIMIT } from '../../random/tilted-stable.js';
import type { Gpu } from '../../device/gpu.js';
import type { SparseCounts } from '../../table/types.js';
import { RateDistances, TILE } from './gpu-distances.js';
import { HabitatRates } from './gpu-habitats.js';

/** Cells in a block and in one submission of draws, which keep a submission short. */
const MOST_CELLS = 2 ** 25;
const MOST_LISTED = 2 ** 18;

/** Species summed by one invocation of rate-sums.wgsl, and where its record keeps the least value. */
const SPAN = 128;
const LOWEST_FIELD = 5;

/** Cells searched by one invocation of local-rates-heavy.wgsl. */
const STRIP = 256;

type DrawKernel = 'zero' | 'listed' | 'heavy';
type Pipelines = Record<DrawKernel | 'sums', GPUComputePipeline>;
type Launch = (kernel: DrawKernel, size: number, invocations?: number) => void;

/** The largest f32 log H at which a zero is drawn plainly; the margin outweighs rounding. */
function plainLimit(alpha: number, logWeightPerRate: number): number {
  const limit = Math.log(PLAIN_LIMIT * alpha) - logWeightPerRate - 1e-3;
  const near = Math.fround(limit);
  return near <= limit ? near : Math.fround(near - Math.abs(near) * 2 ** -24);
}

function checkDraw(logRate: number): void {
  if (!(logRate > -1e37)) throw new Error('A draw of a local rate ran out of tries on the GPU.');
}

export class GpuRateKernels implements RateKernels {
  readonly capacity: number;
  private readonly stride: number;
  private readonly buffers;
  private readonly listed: Uint32Array;
  private distances: RateDistances | undefined;
  private block: Block | undefined;
  private species = 0;

  /** `gamma` promises that every α will be 0. */
  static async open(gpu: Gpu, species: number, groups: number, gamma: boolean) {
    const shared = [zolotarev, tiltedStable, localRates];
    const constants = { GAMMA: Number(gamma) };
    const [zero, listed, heavy, sums] = await Promise.all([
      gpu.kernel('local rates of zeros', [...shared, zeroSource], constants),
      gpu.kernel('local rates of listed cells', [...shared, listedSource], constants),
      gpu.kernel('local rates of heavy zeros', [...shared, heavySource], constants),
      gpu.kernel('rate sums', [sumsSource]),
    ]);
    const habitats = await HabitatRates.open(gpu);
    return new GpuRateKernels(gpu, { zero, listed, heavy, sums }, habitats, species, groups, gamma);
  }

  private constructor(
    private readonly gpu: Gpu,
    private readonly pipelines: Pipelines,
    private readonly habitats: HabitatRates,
    species: number,
    private readonly groups: number,
    private readonly gamma: boolean,
  ) {
    this.stride = Math.ceil(groups / TILE) * TILE;
    const cells = Math.min(MOST_CELLS, gpu.limits.bindingBytes / 4);
    this.capacity = Math.max(1, Math.min(species, Math.floor(cells / this.stride)));
    const slots = this.capacity * this.stride;
    this.listed = new Uint32Array(2 * Math.min(MOST_LISTED, Math.floor(slots / 2)));
    this.buffers = {
      draw: gpu.uniform('draw', 28),
      species: gpu.storage('species', 8 * this.capacity),
      groups: gpu.storage('groups', 16 * groups),
      logRates: gpu.storage('log local rates', 4 * slots),
      listed: gpu.storage('listed cells', this.listed.byteLength),
      shape: gpu.uniform('shape of the sums', 32),
      seen: gpu.storage('cells with reads', 4 * Math.ceil(slots / 32)),
      rates: gpu.storage('local rates', 4 * slots),
      partial: gpu.storage('partial sums', this.sumBytes(this.capacity)),
    };
  }

  draw(block: Block, given: RateDraw): void {
    if (block !== this.block) this.markSeen(block);
    this.block = block;
    this.species = block.features.length;
    this.upload(block, given);
    const own = blockDraw(block, given);
    const launch = this.launcher(given, this.habitats.draw(block, given, own));
    launch('zero', this.species * this.groups);
    this.drawListed([block.cells, own.dropped], launch);
    const slots = this.species * this.stride;
    if (!this.gamma) launch('heavy', slots, Math.ceil(slots / STRIP));
  }

  async read(): Promise<Float32Array> {
    const { species, groups, stride } = this;
    const padded = new Float32Array(
      await this.gpu.read(this.buffers.logRates, 4 * species * stride),
    );
    const logRates = new Float32Array(species * groups);
    for (let row = 0, at = 0; row < species; row++) {
      for (let j = 0; j < groups; j++) checkDraw((logRates[at++] = padded[row * stride + j]));
    }
    return logRates;
  }

  async sums(orders: readonly number[]): Promise<Float32Array> {
    const { gpu, species, groups } = this;
    const { shape, logRates, seen, rates, partial } = this.buffers;
    const words = Uint32Array.of(0, 0, 0, 0, species, groups, this.stride, SPAN);
    new Float32Array(words.buffer).set(orders);
    gpu.write(shape, words);
    const invocations = Math.ceil(species / SPAN) * groups;
    gpu.submit([
      gpu.bind(this.pipelines.sums, [shape, logRates, seen, rates, partial], invocations),
    ]);
    const records = new Float32Array(await gpu.read(partial, this.sumBytes(species)));
    for (let at = LOWEST_FIELD; at < records.length; at += SUM_FIELDS) checkDraw(records[at]);
    return records;
  }

  async addDistances(scales: SharesAndRates, into: SharesAndRates): Promise<void> {
    this.distances ??= await RateDistances.open(this.gpu, this.groups);
    await this.distances.add(this.buffers.rates, this.species, scales, into);
  }

  dispose(): void {
    for (const buffer of Object.values(this.buffers)) buffer.destroy();
    this.habitats.dispose();
    this.distances?.dispose();
  }

  private sumBytes(species: number): number {
    return 4 * SUM_FIELDS * Math.ceil(species / SPAN) * this.groups;
  }

  private markSeen({ features, cells }: Block): void {
    const bits = new Uint32Array(Math.ceil((features.length * this.stride) / 32));
    for (let row = 0; row < features.length; row++) {
      for (let cell = cells.start[row]; cell < cells.start[row + 1]; cell++) {
        const slot = row * this.stride + cells.column[cell];
        bits[slot >>> 5] |= 1 << (slot & 31);
      }
    }
    this.gpu.write(this.buffers.seen, bits);
  }

  private upload({ features }: Block, { logCopies, groups, habitats }: RateDraw): void {
    const species = new Uint32Array(2 * features.length);
    const copies = new Float32Array(species.buffer);
    for (let row = 0; row < features.length; row++) {
      species[2 * row] = features[row];
      if (logCopies) copies[2 * row + 1] = logCopies[features[row]];
    }
    this.gpu.write(this.buffers.species, species);
    const laws = new Float32Array(4 * groups.length);
    const words = new Uint32Array(laws.buffer);
    groups.forEach((law, j) => {
      const alpha = Math.max(law.alpha, LEAST_ALPHA);
      laws.set([alpha, law.logWeightPerRate, plainLimit(alpha, law.logWeightPerRate)], 4 * j);
      words[4 * j + 3] = habitats?.ofGroup[j] ?? 0;
    });
    this.gpu.write(this.buffers.groups, laws);
  }

  private drawListed(tables: SparseCounts[], launch: Launch): void {
    const { listed, groups } = this;
    let used = 0;
    const flush = () => {
      this.gpu.write(this.buffers.listed, listed.subarray(0, used));
      launch('listed', used / 2);
      used = 0;
    };
    for (const { start, column, count } of tables) {
      for (let row = 0; row < this.species; row++) {
        for (let cell = start[row]; cell < start[row + 1]; cell++) {
          listed[used++] = row * groups + column[cell];
          listed[used++] = count[cell];
          if (used === listed.length) flush();
        }
      }
    }
    if (used > 0) flush();
  }

  private launcher(given: RateDraw, habitatRates: GPUBuffer): Launch {
    const { gpu } = this;
    const { draw, species, groups, logRates, listed, seen } = this.buffers;
    const { seed, purpose = STREAMS.localRates, index } = given;
    const habitats = given.habitats?.kappas.length ?? 1;
    return (kernel, size, invocations = size) => {
      gpu.write(
        draw,
        Uint32Array.of(seed, purpose, index, this.groups, habitats, this.stride, size),
      );
      const resources = [draw, species, groups, habitatRates, logRates];
      if (kernel === 'zero') resources.push(seen);
      if (kernel === 'listed') resources.push(listed);
      gpu.submit([gpu.bind(this.pipelines[kernel], resources, invocations)]);
    };
  }
}
