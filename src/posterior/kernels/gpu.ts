import listedSource from '../../../shaders/posterior/local-rates-listed.wgsl?raw';
import zeroSource from '../../../shaders/posterior/local-rates-zero.wgsl?raw';
import localRates from '../../../shaders/posterior/local-rates.wgsl?raw';
import sumsSource from '../../../shaders/posterior/rate-sums.wgsl?raw';
import tiltedStable from '../../../shaders/random/tilted-stable.wgsl?raw';
import zolotarev from '../../../shaders/random/zolotarev.wgsl?raw';
import {
  STREAMS,
  SUM_FIELDS,
  type Block,
  type RateDraw,
  type RateKernels,
  type SharesAndRates,
} from './rates.js';
import { LEAST_ALPHA, PLAIN_LIMIT } from '../../random/tilted-stable.js';
import type { Gpu } from '../../device/gpu.js';
import { RateDistances, TILE } from './gpu-distances.js';

/** Cells in a block and in one submission of draws, which keep a submission short. */
const MOST_CELLS = 2 ** 25;
const MOST_LISTED = 2 ** 18;

/** Species summed by one invocation of rate-sums.wgsl, and where its record keeps the least value. */
const SPAN = 128;
const LOWEST_FIELD = 5;

type Pipelines = Record<'zero' | 'listed' | 'sums', GPUComputePipeline>;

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
    const [zero, listed, sums] = await Promise.all([
      gpu.kernel('local rates of zeros', [...shared, zeroSource], constants),
      gpu.kernel('local rates of listed cells', [...shared, listedSource], constants),
      gpu.kernel('rate sums', [sumsSource]),
    ]);
    return new GpuRateKernels(gpu, { zero, listed, sums }, species, groups, gamma);
  }

  private constructor(
    private readonly gpu: Gpu,
    private readonly pipelines: Pipelines,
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
      draw: gpu.uniform('draw', 24),
      species: gpu.storage('species', 8 * this.capacity),
      groups: gpu.storage('groups', 8 * groups),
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
    this.launch('zero', given, this.species * this.groups);
    this.drawListed(block, given);
  }

  async read(): Promise<Float32Array> {
    const { species, groups, stride } = this;
    const padded = new Float32Array(
      await this.gpu.read(this.buffers.logRates, 4 * species * stride),
    );
    const logRates = new Float32Array(species * groups);
    for (let row = 0; row < species; row++) {
      logRates.set(padded.subarray(row * stride, row * stride + groups), row * groups);
    }
    logRates.forEach(checkDraw);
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

  private upload({ features }: Block, { logRates, groups }: RateDraw): void {
    const words = new Uint32Array(2 * features.length);
    const floats = new Float32Array(words.buffer);
    for (let row = 0; row < features.length; row++) {
      words[2 * row] = features[row];
      floats[2 * row + 1] = logRates[features[row]];
    }
    this.gpu.write(this.buffers.species, words);
    const laws = groups.flatMap((law) => [Math.max(law.alpha, LEAST_ALPHA), law.logWeightPerRate]);
    this.gpu.write(this.buffers.groups, Float32Array.from(laws));
  }

  /** For each group, the log H above which a zero is listed; the margin outweighs f32 rounding. */
  private plainLimits({ groups }: RateDraw): number[] {
    return groups.map(({ alpha, logWeightPerRate }) => {
      const limit = Math.log(PLAIN_LIMIT * Math.max(alpha, LEAST_ALPHA)) - logWeightPerRate;
      return this.gamma ? Infinity : limit - 1e-3;
    });
  }

  private drawListed({ features, cells }: Block, given: RateDraw): void {
    const { listed, groups } = this;
    let used = 0;
    const flush = () => {
      this.gpu.write(this.buffers.listed, listed.subarray(0, used));
      this.launch('listed', given, used / 2);
      used = 0;
    };
    const add = (cell: number, count: number) => {
      listed[used++] = cell;
      listed[used++] = count;
      if (used === listed.length) flush();
    };

    const limits = this.plainLimits(given);
    const leastLimit = limits.reduce((a, b) => Math.min(a, b));
    for (let row = 0; row < features.length; row++) {
      const logRate = given.logRates[features[row]];
      const end = cells.start[row + 1];
      let cell = cells.start[row];
      if (logRate <= leastLimit) {
        for (; cell < end; cell++) add(row * groups + cells.column[cell], cells.count[cell]);
        continue;
      }
      for (let group = 0; group < groups; group++) {
        const count = cell < end && cells.column[cell] === group ? cells.count[cell++] : 0;
        if (count > 0 || logRate > limits[group]) add(row * groups + group, count);
      }
    }
    if (used > 0) flush();
  }

  private launch(kernel: 'zero' | 'listed', { seed, index }: RateDraw, size: number): void {
    const { gpu } = this;
    const { draw, species, groups, logRates, listed } = this.buffers;
    gpu.write(
      draw,
      Uint32Array.of(seed, STREAMS.localRates, index, this.groups, this.stride, size),
    );
    const resources = [draw, species, groups, logRates, ...(kernel === 'listed' ? [listed] : [])];
    gpu.submit([gpu.bind(this.pipelines[kernel], resources, size)]);
  }
}
