// llvmpipe loads a word from a storage buffer lane by lane, which takes as long as fifteen
// exponentials, and from a storage texture eight times as fast. So there each array that a kernel
// loads has a _mirror_: a texture that is copied from the buffer whenever that has changed.
import { MIRROR_BINDINGS, MIRROR_WIDTH, type StorageArray } from './mirror-source.js';

const ROW_BYTES = 4 * MIRROR_WIDTH;
const TEXTURE_USAGE = { copyDst: 0x2, storage: 0x8 };

interface Mirror {
  texture: GPUTexture;
  view: GPUTextureView;
  /** So many bytes from the start may differ from the buffer's. */
  stale: number;
}

/** The buffers that a dispatch loads through their mirrors, and those that it stores to. */
export interface Access {
  loads: GPUBuffer[];
  stores: GPUBuffer[];
}

/** The longest buffer that a device can mirror, in bytes. */
export function mirrorBytes({ maxTextureDimension2D }: GPUSupportedLimits): number {
  return ROW_BYTES * maxTextureDimension2D;
}

export class Mirrors {
  private readonly all = new WeakMap<GPUBuffer, Mirror>();

  constructor(private readonly device: GPUDevice) {}

  /** What a kernel with these arrays binds besides its `resources`, which are in the order of their bindings. */
  bind(arrays: readonly StorageArray[], resources: readonly (GPUBuffer | GPUTextureView)[]) {
    const bufferOf = ({ binding }: StorageArray) => resources[binding] as GPUBuffer;
    const mirrored = arrays.filter(({ mirrored }) => mirrored);
    const entries = mirrored.map((array) => ({
      binding: array.binding + MIRROR_BINDINGS,
      resource: this.mirrorOf(bufferOf(array)).view,
    }));
    const stores = arrays.filter(({ writable }) => writable).map(bufferOf);
    return { entries, access: { loads: mirrored.map(bufferOf), stores } };
  }

  /** Notes a change within a buffer's first `bytes`. */
  touch(buffer: GPUBuffer, bytes = buffer.size): void {
    const mirror = this.all.get(buffer);
    if (mirror) mirror.stale = Math.max(mirror.stale, bytes);
  }

  isStale({ loads }: Access): boolean {
    return loads.some((buffer) => this.mirrorOf(buffer).stale > 0);
  }

  /** Encodes the copies that a dispatch needs, outside any pass. */
  refresh(encoder: GPUCommandEncoder, { loads }: Access): void {
    for (const buffer of loads) {
      const mirror = this.mirrorOf(buffer);
      const { texture, stale } = mirror;
      const [rows, rest] = [Math.floor(stale / ROW_BYTES), (stale % ROW_BYTES) / 4];
      const copy = (row: number, size: [number, number]) =>
        encoder.copyBufferToTexture(
          { buffer, offset: ROW_BYTES * row, bytesPerRow: ROW_BYTES },
          { texture, origin: [0, row] },
          size,
        );
      if (rows > 0) copy(0, [MIRROR_WIDTH, rows]);
      if (rest > 0) copy(rows, [rest, 1]);
      mirror.stale = 0;
    }
  }

  private mirrorOf(buffer: GPUBuffer): Mirror {
    const known = this.all.get(buffer);
    if (known) return known;
    const texture = this.device.createTexture({
      label: buffer.label,
      size: [Math.min(buffer.size / 4, MIRROR_WIDTH), Math.ceil(buffer.size / ROW_BYTES)],
      format: 'r32uint',
      usage: TEXTURE_USAGE.storage | TEXTURE_USAGE.copyDst,
    });
    // Whoever owns the buffer does not know of its mirror.
    const destroy = buffer.destroy.bind(buffer);
    buffer.destroy = () => (texture.destroy(), destroy());
    const mirror = { texture, view: texture.createView(), stale: buffer.size };
    this.all.set(buffer, mirror);
    return mirror;
  }
}
