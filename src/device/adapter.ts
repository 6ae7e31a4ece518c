import { DeviceLostError } from '../common/errors.js';
import { Gpu, limitsOf } from './gpu.js';

const BUFFER_LIMITS = ['maxBufferSize', 'maxStorageBufferBindingSize'] as const;
const MIRROR_LIMITS = ['maxTextureDimension2D', 'maxStorageTexturesPerShaderStage'] as const;

/** A graphics card, or a driver that stands in for one. */
export interface Adapter {
  name: string;
  /** The graphics interface that reaches it: `vulkan`, `metal`, `d3d12`, `opengles` or `browser`. */
  api: string;
  software: boolean;
  /** An earlier adapter that a request for this one would open. */
  hiddenBy?: string;
  /** WebGPU gives one device per request. */
  request(): Promise<GPUAdapter | null>;
}

/** OpenGL does not say that an adapter is software, so its name must. */
export function isSoftware(name: string, adapter: GPUAdapter): boolean {
  return adapter.info.isFallbackAdapter || /llvmpipe|softpipe|swiftshader|basic render/i.test(name);
}

/** A new device, with buffers as large as the adapter allows. */
export async function createGpu(
  { name, software, request }: Adapter,
  mirrored = /llvmpipe/i.test(name),
): Promise<Gpu> {
  const adapter = await request();
  if (!adapter) throw new DeviceLostError(`The GPU (${name}) does not answer.`);
  const wanted = [...BUFFER_LIMITS, ...(mirrored ? MIRROR_LIMITS : [])];
  const requiredLimits = Object.fromEntries(wanted.map((limit) => [limit, adapter.limits[limit]]));
  const device = await adapter.requestDevice({ requiredLimits });
  return new Gpu(device, name, software, limitsOf(device, mirrored));
}

/** A read fails on a device that was lost or has had any error. */
async function works(gpu: Gpu): Promise<boolean> {
  const buffer = gpu.storage('probe', 16);
  try {
    await gpu.read(buffer);
    return true;
  } catch {
    return false;
  } finally {
    buffer.destroy();
  }
}

async function keptOrNew(adapter: Adapter, kept: Promise<Gpu> | undefined): Promise<Gpu> {
  const gpu = await kept?.catch(() => undefined);
  if (gpu && (await works(gpu))) return gpu;
  gpu?.device.destroy();
  return createGpu(adapter);
}

const devices = new Map<string, Promise<Gpu>>();

/** The adapter's device. It stays open, with its compiled kernels, for as long as it works. */
export function sharedGpu(adapter: Adapter): Promise<Gpu> {
  const gpu = keptOrNew(adapter, devices.get(adapter.name));
  devices.set(adapter.name, gpu);
  return gpu;
}
