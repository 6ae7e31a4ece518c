import source from '../../../shaders/posterior/habitat-rates.wgsl?raw';
import type { Gpu } from '../../device/gpu.js';
import { STREAMS, type Block, type BlockDraw, type RateDraw } from './rates.js';

/** Fills a buffer with log H for a block's species, by row and then by habitat. */
export class HabitatRates {
  private readonly buffers = new Map<string, GPUBuffer>();
  private readonly uniform: GPUBuffer;

  static async open(gpu: Gpu): Promise<HabitatRates> {
    return new HabitatRates(gpu, await gpu.kernel('habitat rates', [source]));
  }

  private constructor(
    private readonly gpu: Gpu,
    private readonly pipeline: GPUComputePipeline,
  ) {
    this.uniform = gpu.uniform('draw of habitat rates', 28);
  }

  draw({ features }: Block, given: RateDraw, { givenRates }: BlockDraw): GPUBuffer {
    const { gpu } = this;
    const { habitats, logRates, purpose = STREAMS.localRates } = given;
    if (!habitats) {
      const own = new Float32Array(features.length).map((_, row) => logRates[features[row]]);
      return this.holding('habitat rates', own);
    }
    const species = new Uint32Array(4 * features.length);
    const floats = new Float32Array(species.buffer);
    for (let row = 0; row < features.length; row++) {
      species[4 * row] = features[row];
      floats[4 * row + 1] = logRates[features[row]];
      species[4 * row + 2] = givenRates.start[row];
      species[4 * row + 3] = givenRates.start[row + 1];
    }
    const count = habitats.kappas.length;
    const size = features.length * count;
    const words = Uint32Array.of(
      given.seed,
      purpose,
      given.index,
      given.groups.length,
      count,
      size,
      0,
    );
    new Float32Array(words.buffer)[6] = habitats.shape;
    gpu.write(this.uniform, words);
    const rates = this.atLeast('habitat rates', 4 * size);
    const resources = [
      this.uniform,
      this.holding('species with global rates', species),
      this.holding('kappas', Float32Array.from(habitats.kappas)),
      this.holding('habitats with reads', givenRates.habitat),
      this.holding('rates of habitats with reads', givenRates.logRate),
      rates,
    ];
    gpu.submit([gpu.bind(this.pipeline, resources, size)]);
    return rates;
  }

  dispose(): void {
    for (const buffer of [this.uniform, ...this.buffers.values()]) buffer.destroy();
  }

  private holding(label: string, data: ArrayBufferView): GPUBuffer {
    const buffer = this.atLeast(label, data.byteLength);
    this.gpu.write(buffer, data);
    return buffer;
  }

  /** Dropped reads change the sizes from draw to draw. */
  private atLeast(label: string, bytes: number): GPUBuffer {
    const held = this.buffers.get(label);
    if (held && held.size >= bytes) return held;
    held?.destroy();
    const buffer = this.gpu.storage(label, bytes);
    this.buffers.set(label, buffer);
    return buffer;
  }
}
