// llvmpipe loads a word from a storage buffer lane by lane, which takes as long as fifteen
// exponentials, and from a storage texture eight times as fast. So there each array that a kernel
// loads has a _mirror_: a texture that is copied from the buffer whenever that has changed.
import {
  FORMATS,
  MIRROR_BINDINGS,
  MIRROR_WIDTH,
  type StorageArray,
  type Texel,
} from './mirror-source.js';

const TEXTURE_USAGE = { copyDst: 0x2, storage: 0x8 };

interface Mirror {
  buffer: GPUBuffer;
  texel: Texel;
  texture: GPUTexture;
  view: GPUTextureView;
  /** So many bytes from the start may differ from the buffer's. */
  stale: number;
}

/** The mirrors that a dispatch loads, and the buffers that it stores to. */
export interface Access {
  loads: Mirror[];
  stores: GPUBuffer[];
}

/** The longest buffer that a device can mirror, in bytes. */
export function mirrorBytes({ maxTextureDimension2D }: GPUSupportedLimits): number {
  return 4 * MIRROR_WIDTH * maxTextureDimension2D;
}

/** Encodes the copy that a mirror needs, outside any pass. */
export function refresh(encoder: GPUCommandEncoder, mirror: Mirror): void {
  const { buffer, texel, texture } = mirror;
  const bytesPerRow = 4 * texel * MIRROR_WIDTH;
  const texels = Math.ceil(mirror.stale / (4 * texel));
  const [rows, rest] = [Math.floor(texels / MIRROR_WIDTH), texels % MIRROR_WIDTH];
  const copy = (row: number, size: [number, number]) =>
    encoder.copyBufferToTexture(
      { buffer, offset: bytesPerRow * row, bytesPerRow },
      { texture, origin: [0, row] },
      size,
    );
  if (rows > 0) copy(0, [MIRROR_WIDTH, rows]);
  if (rest > 0) copy(rows, [rest, 1]);
  mirror.stale = 0;
}

export class Mirrors {
  private readonly all = new WeakMap<GPUBuffer, Mirror[]>();

  constructor(private readonly device: GPUDevice) {}

  /** What a kernel with these arrays binds besides its `resources`, which are in the order of their bindings. */
  bind(arrays: readonly StorageArray[], resources: readonly (GPUBuffer | GPUTextureView)[]) {
    const entries: { binding: number; resource: GPUTextureView }[] = [];
    const access: Access = { loads: [], stores: [] };
    for (const { binding, writable, texel } of arrays) {
      const buffer = resources[binding] as GPUBuffer;
      if (writable) access.stores.push(buffer);
      if (!texel) continue;
      const mirror = this.mirrorOf(buffer, texel);
      access.loads.push(mirror);
      entries.push({ binding: binding + MIRROR_BINDINGS, resource: mirror.view });
    }
    return { entries, access };
  }

  /** Notes a change within a buffer's first `bytes`. */
  touch(buffer: GPUBuffer, bytes = buffer.size): void {
    for (const mirror of this.all.get(buffer) ?? []) mirror.stale = Math.max(mirror.stale, bytes);
  }

  private mirrorOf(buffer: GPUBuffer, texel: Texel): Mirror {
    const own = this.all.get(buffer) ?? [];
    const known = own.find((mirror) => mirror.texel === texel);
    if (known) return known;
    const texels = buffer.size / (4 * texel);
    const texture = this.device.createTexture({
      label: buffer.label,
      size: [Math.min(texels, MIRROR_WIDTH), Math.ceil(texels / MIRROR_WIDTH)],
      format: FORMATS[texel],
      usage: TEXTURE_USAGE.storage | TEXTURE_USAGE.copyDst,
    });
    // Whoever owns the buffer does not know of its mirrors.
    const destroy = buffer.destroy.bind(buffer);
    buffer.destroy = () => (texture.destroy(), destroy());
    const mirror = { buffer, texel, texture, view: texture.createView(), stale: buffer.size };
    this.all.set(buffer, [...own, mirror]);
    return mirror;
  }
}
