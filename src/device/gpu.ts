import grid from '../../shaders/device/grid.wgsl?raw';
import math from '../../shaders/numeric/math.wgsl?raw';
import random from '../../shaders/random/random.wgsl?raw';
import { DeviceLostError } from '../common/errors.js';
import { mirrorSource, type StorageArray } from './mirror-source.js';
import { mirrorBytes, Mirrors, refresh, type Access } from './mirrors.js';

/** Invocations per workgroup, as in shaders/device/grid.wgsl. */
const WORKGROUP = 64;

// The flag values of the WebGPU specification; Node has no globals for them.
const USAGE = { mapRead: 0x1, copySrc: 0x4, copyDst: 0x8, uniform: 0x40, storage: 0x80 };
const TEXTURE_USAGE = { copyDst: 0x2, binding: 0x4 };
const MAP_READ = 0x1;

/** A sampler reads over and over, so staging buffers are kept, in sizes that are powers of two. */
const SPARE_STAGING = { buffers: 16, bytes: 1 << 23 };

/** Firefox looks for finished work only every 100 ms, or at a submission (Mozilla bug 1870699). */
const NEEDS_PRODDING = /Firefox/.test(globalThis.navigator?.userAgent ?? '');

const storageArrays = new WeakMap<GPUComputePipeline, StorageArray[]>();

function paddedSize(bytes: number): number {
  return Math.max(16, Math.ceil(bytes / 16) * 16);
}

export interface GpuLimits {
  /** Bytes in one storage binding. */
  bindingBytes: number;
  workgroupsPerDimension: number;
  /** How many of a kernel's arrays may have mirrors. */
  mirrors: number;
}

export function limitsOf({ limits }: GPUDevice, mirrored = false): GpuLimits {
  const { maxStorageBufferBindingSize, maxBufferSize } = limits;
  const mirrorable = mirrored ? mirrorBytes(limits) : Infinity;
  return {
    bindingBytes: Math.min(maxStorageBufferBindingSize, maxBufferSize, mirrorable),
    workgroupsPerDimension: limits.maxComputeWorkgroupsPerDimension,
    mirrors: mirrored ? limits.maxStorageTexturesPerShaderStage : 0,
  };
}

/** A kernel with its bindings, and the number of invocations to start. */
export interface Dispatch {
  pipeline: GPUComputePipeline;
  bindings: GPUBindGroup;
  invocations: number;
  /** On a device with mirrors. */
  access?: Access;
}

/** A stretch of a buffer, by default to its end. */
export interface Part {
  buffer: GPUBuffer;
  bytes?: number;
  byteOffset?: number;
}

/** A device, and the one place where its errors become exceptions. */
export class Gpu {
  private readonly pipelines = new Map<string, Promise<GPUComputePipeline>>();
  private readonly spareStaging: GPUBuffer[] = [];
  private readonly mirrors?: Mirrors;
  private scopesOpen = false;
  private pendingChecks: Promise<void> = Promise.resolve();
  private failure: Error | undefined;

  constructor(
    readonly device: GPUDevice,
    /** The adapter's name, as `phibp devices` shows it. */
    readonly name: string,
    /** True for an adapter that runs on the CPU, such as llvmpipe or SwiftShader. */
    readonly software: boolean,
    readonly limits = limitsOf(device),
  ) {
    if (limits.mirrors > 0) this.mirrors = new Mirrors(device);
    void device.lost.then(({ message }) => {
      this.failure = new DeviceLostError(`The GPU (${name}) was lost: ${message}`);
    });
  }

  /**
   * Compiles `main` of the given sources, once per device. grid.wgsl, math.wgsl and random.wgsl
   * are always in scope. `label` must tell the kernel from all others.
   */
  kernel(
    label: string,
    sources: readonly string[],
    constants: Record<string, number> = {},
  ): Promise<GPUComputePipeline> {
    const key = label + JSON.stringify(constants);
    const pipeline = this.pipelines.get(key) ?? this.compile(label, sources, constants);
    this.pipelines.set(key, pipeline);
    return pipeline;
  }

  /** A storage buffer that holds `contents`, or that many zero bytes. The caller destroys it. */
  storage(label: string, contents: ArrayBufferView | number): GPUBuffer {
    return this.buffer(label, contents, USAGE.storage | USAGE.copySrc | USAGE.copyDst);
  }

  uniform(label: string, contents: ArrayBufferView | number): GPUBuffer {
    return this.buffer(label, contents, USAGE.uniform | USAGE.copyDst);
  }

  /** A 3-D texture of four integers per texel, for `textureLoad`. */
  volume(label: string, texels: Int32Array, size: [number, number, number]): GPUTexture {
    return this.checked(() => {
      const texture = this.device.createTexture({
        label,
        size,
        dimension: '3d',
        format: 'rgba32sint',
        usage: TEXTURE_USAGE.binding | TEXTURE_USAGE.copyDst,
      });
      const layout = { bytesPerRow: 16 * size[0], rowsPerImage: size[1] };
      this.device.queue.writeTexture({ texture }, texels as Int32Array<ArrayBuffer>, layout, size);
      return texture;
    });
  }

  write(buffer: GPUBuffer, data: ArrayBufferView, byteOffset = 0): void {
    const { buffer: bytes, byteOffset: from, byteLength } = data;
    this.checked(() => this.device.queue.writeBuffer(buffer, byteOffset, bytes, from, byteLength));
    this.mirrors?.touch(buffer, byteOffset + byteLength);
  }

  /** Binds `resources` to `@group(0)` in order from `@binding(0)`; the kernel must use them all. */
  bind(
    pipeline: GPUComputePipeline,
    resources: readonly (GPUBuffer | GPUTextureView)[],
    invocations: number,
  ): Dispatch {
    const entries = resources.map((resource, binding) => ({
      binding,
      resource: 'mapState' in resource ? { buffer: resource } : resource,
    }));
    const layout = pipeline.getBindGroupLayout(0);
    return this.checked(() => {
      const mirrored = this.mirrors?.bind(storageArrays.get(pipeline) ?? [], resources);
      entries.push(...(mirrored?.entries ?? []));
      const bindings = this.device.createBindGroup({ label: pipeline.label, layout, entries });
      return { pipeline, bindings, invocations, access: mirrored?.access };
    });
  }

  /** Runs the dispatches in order, as one submission. Keep it well under a watchdog's 2 s. */
  submit(dispatches: readonly Dispatch[]): void {
    this.checked(() => this.device.queue.submit([this.encode(dispatches).finish()]));
  }

  /** Copies a buffer to the host. Rejects if anything before it failed on this device. */
  read(buffer: GPUBuffer, bytes = buffer.size, byteOffset = 0): Promise<ArrayBuffer> {
    return this.submitAndRead([], { buffer, bytes, byteOffset });
  }

  /** `submit` and `read` in one submission. The parts come back end to end. */
  async submitAndRead(dispatches: readonly Dispatch[], ...parts: Part[]): Promise<ArrayBuffer> {
    const sizes = parts.map(
      ({ buffer, byteOffset = 0, bytes }) => bytes ?? buffer.size - byteOffset,
    );
    const bytes = sizes.reduce((sum, size) => sum + size, 0);
    const staging = this.takeStaging(bytes);
    try {
      this.checked(() => {
        const encoder = this.encode(dispatches);
        for (let i = 0, at = 0; i < parts.length; at += sizes[i++])
          encoder.copyBufferToBuffer(
            parts[i].buffer,
            parts[i].byteOffset ?? 0,
            staging,
            at,
            sizes[i],
          );
        this.device.queue.submit([encoder.finish()]);
      });
      this.closeScopes();
      const mapError = await this.prodded(staging.mapAsync(MAP_READ, 0, bytes)).then(
        () => undefined,
        (error: unknown) => error,
      );
      await this.pendingChecks;
      if (this.failure) throw this.failure;
      if (mapError)
        throw new DeviceLostError(`The GPU (${this.name}) stopped: ${String(mapError)}`);
      return staging.getMappedRange(0, bytes).slice(0);
    } finally {
      this.releaseStaging(staging);
    }
  }

  private prodded(mapping: Promise<undefined>): Promise<undefined> {
    if (!NEEDS_PRODDING) return mapping;
    const timer = setInterval(() => this.device.queue.submit([]), 1);
    return mapping.finally(() => clearInterval(timer));
  }

  private encode(dispatches: readonly Dispatch[]): GPUCommandEncoder {
    const encoder = this.device.createCommandEncoder();
    let pass: GPUComputePassEncoder | undefined;
    for (const { pipeline, bindings, invocations, access } of dispatches) {
      if (invocations === 0) continue;
      for (const mirror of access?.loads ?? []) {
        if (mirror.stale === 0) continue;
        pass = pass?.end();
        refresh(encoder, mirror);
      }
      for (const buffer of access?.stores ?? []) this.mirrors?.touch(buffer);
      pass ??= encoder.beginComputePass();
      const workgroups = Math.ceil(invocations / WORKGROUP);
      const rows = Math.ceil(workgroups / this.limits.workgroupsPerDimension);
      pass.setPipeline(pipeline);
      pass.setBindGroup(0, bindings);
      pass.dispatchWorkgroups(Math.ceil(workgroups / rows), rows);
    }
    pass?.end();
    return encoder;
  }

  private takeStaging(bytes: number): GPUBuffer {
    const rounded = paddedSize(2 ** Math.ceil(Math.log2(bytes)));
    const at = this.spareStaging.findIndex(({ size }) => size === rounded);
    if (at >= 0) return this.spareStaging.splice(at, 1)[0];
    const size = rounded > SPARE_STAGING.bytes ? bytes : rounded;
    return this.buffer('read-back', size, USAGE.mapRead | USAGE.copyDst);
  }

  private releaseStaging(staging: GPUBuffer): void {
    if (this.failure || staging.size > SPARE_STAGING.bytes) return staging.destroy();
    staging.unmap();
    if (this.spareStaging.push(staging) > SPARE_STAGING.buffers)
      this.spareStaging.shift()?.destroy();
  }

  /**
   * Runs device calls inside error scopes; the next `read` throws what they caught. Calls with no
   * `await` between them share their scopes, which cost more than a small call.
   */
  private checked<T>(calls: () => T): T {
    if (!this.scopesOpen) {
      this.scopesOpen = true;
      this.device.pushErrorScope('out-of-memory');
      this.device.pushErrorScope('validation');
      queueMicrotask(() => this.closeScopes());
    }
    return calls();
  }

  private closeScopes(): void {
    if (!this.scopesOpen) return;
    this.scopesOpen = false;
    const scopes = [this.device.popErrorScope(), this.device.popErrorScope()];
    this.pendingChecks = Promise.allSettled([this.pendingChecks, ...scopes]).then((results) => {
      for (const result of results) {
        if (result.status === 'fulfilled' && result.value) {
          this.failure ??= new Error(`The GPU (${this.name}) failed: ${result.value.message}`);
        }
      }
    });
  }

  private buffer(label: string, contents: ArrayBufferView | number, usage: number): GPUBuffer {
    const bytes = typeof contents === 'number' ? contents : contents.byteLength;
    const size = paddedSize(bytes);
    if (usage & USAGE.storage && size > this.limits.bindingBytes) {
      throw new Error(
        `"${label}" needs ${size} bytes; ${this.name} binds ${this.limits.bindingBytes}`,
      );
    }
    const buffer = this.checked(() => this.device.createBuffer({ label, size, usage }));
    if (typeof contents !== 'number' && bytes > 0) this.write(buffer, contents);
    return buffer;
  }

  private async compile(
    label: string,
    sources: readonly string[],
    constants: Record<string, number>,
  ): Promise<GPUComputePipeline> {
    const whole = [grid, math, random, ...sources].join('\n');
    const { code, arrays } = mirrorSource(whole, this.limits.mirrors);
    this.device.pushErrorScope('validation');
    const module = this.device.createShaderModule({ label, code });
    const error = await this.device.popErrorScope();
    if (error) throw new Error(`The shader "${label}" does not compile: ${error.message}`);
    const pipeline = await this.device.createComputePipelineAsync({
      label,
      layout: 'auto',
      compute: { module, entryPoint: 'main', constants },
    });
    storageArrays.set(pipeline, arrays);
    return pipeline;
  }
}
