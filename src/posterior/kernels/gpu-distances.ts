import source from '../../../shaders/posterior/rate-distances.wgsl?raw';
import { pairIndex, type SharesAndRates } from './rates.js';
import type { Gpu } from '../../device/gpu.js';

/** Groups along a side of a tile, and the floats that a tile gives. */
export const TILE = 8;
const TILE_FLOATS = 2 * TILE * TILE;

/** Items (a tile over a run of species) in one submission, and the species of one f32 sum. */
const MOST_ITEMS = 2 ** 15;
const MOST_SPAN = 1024;

/** Sums the gaps between all pairs of groups on the device, a batch of tiles at a time. */
export class RateDistances {
  /** The first row and the first column of each tile on or above the diagonal, in fours. */
  private readonly tiles: Uint32Array;
  private readonly stride: number;
  private readonly items: number;
  private readonly buffers;

  static async open(gpu: Gpu, groups: number): Promise<RateDistances> {
    return new RateDistances(gpu, await gpu.kernel('rate distances', [source]), groups);
  }

  private constructor(
    private readonly gpu: Gpu,
    private readonly pipeline: GPUComputePipeline,
    private readonly groups: number,
  ) {
    this.stride = Math.ceil(groups / TILE) * TILE;
    const corners: number[] = [];
    for (let row = 0; row < groups; row += TILE) {
      for (let column = row; column < groups; column += TILE) corners.push(row / 4, column / 4);
    }
    this.tiles = Uint32Array.from(corners);
    const fitting = Math.floor(gpu.limits.bindingBytes / (4 * TILE_FLOATS));
    this.items = Math.min(MOST_ITEMS, fitting);
    this.buffers = {
      shape: gpu.uniform('shape of the distances', 16),
      scales: gpu.storage('scales', 8 * this.stride),
      tiles: gpu.storage('tiles', 8 * this.items),
      partial: gpu.storage('partial distances', 4 * TILE_FLOATS * this.items),
    };
  }

  async add(rates: GPUBuffer, species: number, scales: SharesAndRates, into: SharesAndRates) {
    const { gpu, buffers } = this;
    this.writeScales(scales);
    // Short runs give a small table enough invocations; long ones spare a large one the read-back.
    const tileCount = this.tiles.length / 2;
    const span = Math.min(MOST_SPAN, Math.max(64, Math.ceil((species * tileCount) / 2048)));
    const runs = Math.ceil(species / span);
    const batch = Math.floor(this.items / runs);
    for (let first = 0; first < tileCount; first += batch) {
      const tiles = this.tiles.subarray(2 * first, 2 * (first + batch));
      const items = (runs * tiles.length) / 2;
      gpu.write(buffers.tiles, tiles);
      gpu.write(buffers.shape, Uint32Array.of(species, tiles.length / 2, this.stride / 4, span));
      const resources = [buffers.shape, rates, buffers.scales, buffers.tiles, buffers.partial];
      gpu.submit([gpu.bind(this.pipeline, resources, 2 * items)]);
      const partial = await gpu.read(buffers.partial, 4 * TILE_FLOATS * items);
      this.gather(tiles, new Float32Array(partial), into);
    }
  }

  dispose(): void {
    for (const buffer of Object.values(this.buffers)) buffer.destroy();
  }

  private writeScales({ shares, rates }: SharesAndRates): void {
    const packed = new Float32Array(2 * this.stride);
    for (let group = 0; group < this.groups; group++) {
      const at = 8 * (group >> 2) + (group & 3);
      packed[at] = shares[group];
      packed[at + 4] = rates[group];
    }
    this.gpu.write(this.buffers.scales, packed);
  }

  /** Adds up the runs in f64. A tile is four quarters, each 16 sums on shares and 16 on rates. */
  private gather(tiles: Uint32Array, partial: Float32Array, into: SharesAndRates): void {
    const sums = new Float64Array((tiles.length / 2) * TILE_FLOATS);
    for (let run = 0; run < partial.length; run += sums.length) {
      for (let i = 0; i < sums.length; i++) sums[i] += partial[run + i];
    }
    for (let tile = 0; tile < tiles.length / 2; tile++) {
      for (let row = 0; row < TILE; row++) {
        for (let column = 0; column < TILE; column++) {
          const j = 4 * tiles[2 * tile] + row;
          const k = 4 * tiles[2 * tile + 1] + column;
          if (j >= k || k >= this.groups) continue;
          const quarter = 2 * (row >> 2) + (column >> 2);
          const at = tile * TILE_FLOATS + 32 * quarter + 4 * (row & 3) + (column & 3);
          const pair = pairIndex(this.groups, j, k);
          into.shares[pair] += sums[at];
          into.rates[pair] += sums[at + 16];
        }
      }
    }
  }
}
