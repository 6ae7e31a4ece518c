import type { Gpu } from '../../../../device/gpu.js';

/** Makes buffers, and destroys them together. */
export class Buffers {
  private readonly all: GPUBuffer[] = [];

  constructor(private readonly gpu: Gpu) {}

  storage(label: string, contents: ArrayBufferView | number): GPUBuffer {
    return this.keep(this.gpu.storage(label, contents));
  }

  uniform(label: string, contents: ArrayBufferView | number): GPUBuffer {
    return this.keep(this.gpu.uniform(label, contents));
  }

  destroy(): void {
    for (const buffer of this.all) buffer.destroy();
  }

  private keep(buffer: GPUBuffer): GPUBuffer {
    this.all.push(buffer);
    return buffer;
  }
}
