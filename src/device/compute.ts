import { InputError } from '../common/errors.js';
import { browserPlatform } from './browser.js';
import { BACKENDS } from './names.js';
import { sharedGpu, type Adapter } from './adapter.js';
import type { Gpu } from './gpu.js';
import type { Platform, WorkerPort } from './platform.js';

/** Accepted by every computation that has kernels. */
export interface BackendOptions {
  /** `auto` takes a hardware GPU, else the faster of a software adapter and the CPU. */
  backend?: (typeof BACKENDS)[number];
  /** Part of an adapter's name, in any case. */
  adapter?: string;
  /** Worker threads of the CPU back end; the draws do not depend on it. */
  threads?: number;
}

/** Where kernels run. */
export type Compute =
  { kind: 'gpu'; gpu: Gpu } | { kind: 'cpu'; threads: number; startWorker?: () => WorkerPort };

let platform = browserPlatform;

export function setPlatform(next: Platform): void {
  platform = next;
}

export function availableMemory(): number {
  return platform.availableMemory?.() ?? Infinity;
}

function checkOptions({ backend = 'auto', adapter, threads = 1 }: BackendOptions): void {
  if (!BACKENDS.includes(backend)) {
    throw new InputError(`There is no back end "${backend}". Choose ${BACKENDS.join(', ')}.`);
  }
  if (adapter !== undefined && typeof adapter !== 'string') {
    throw new InputError('The adapter must be part of a name from `phibp devices`.');
  }
  if (adapter && backend === 'cpu') {
    throw new InputError(
      `The cpu back end uses no adapter. Leave out "${adapter}", or choose gpu.`,
    );
  }
  if (!Number.isInteger(threads) || threads < 1) {
    throw new InputError(`The number of threads must be a whole number from 1, not ${threads}.`);
  }
}

/** Of the software adapters only llvmpipe outruns the JavaScript kernels. */
function beatsCpu({ name, software }: Adapter): boolean {
  return !software || /llvmpipe/i.test(name);
}

/** The adapter that the options ask for, or nothing if the CPU should be used. */
export async function chooseAdapter(options: BackendOptions): Promise<Adapter | undefined> {
  checkOptions(options);
  const { backend = 'auto', adapter: wanted = '' } = options;
  if (backend === 'cpu') return undefined;

  const matches = ({ name }: Adapter) => name.toLowerCase().includes(wanted.toLowerCase());
  const seen: Adapter[] = [];
  for await (const adapter of platform.adapters()) {
    if (matches(adapter) && !adapter.software) return adapter;
    seen.push(adapter);
  }
  const software = seen.filter(matches);
  const fast = software.find(beatsCpu);
  if (fast || (backend === 'auto' && !wanted)) return fast;
  if (software.length > 0) return software[0];
  if (seen.length > 0) {
    const names = seen.map(({ name }) => `"${name}"`).join(', ');
    throw new InputError(`No adapter's name contains "${wanted}". Choose from ${names}.`);
  }
  throw new InputError(
    `No WebGPU adapter was found; the cpu back end works without one. ${await platform.advice()}`,
  );
}

/** An adapter of this machine or browser. */
interface Device {
  name: string;
  /** The graphics interface that reaches it: `vulkan`, `metal`, `d3d12`, `opengles` or `browser`. */
  api: string;
  /** True if it runs on the processor, like llvmpipe and SwiftShader. */
  software: boolean;
}

export interface DeviceList {
  adapters: Device[];
  /** What the back end `auto` takes. */
  auto: { backend: 'gpu' | 'cpu'; adapter: string | null };
  /** Threads of the CPU back end. */
  threads: number;
  /** How to get an adapter, when `auto` finds none worth using. */
  advice: string | null;
}

export async function listDevices(): Promise<DeviceList> {
  const adapters: Device[] = [];
  for await (const { name, api, software } of platform.adapters()) {
    adapters.push({ name, api, software });
  }
  const chosen = await chooseAdapter({});
  return {
    adapters,
    auto: { backend: chosen ? 'gpu' : 'cpu', adapter: chosen?.name ?? null },
    threads: platform.cores,
    advice: chosen ? null : await platform.advice(),
  };
}

/**
 * Runs `work` on the back end that the options ask for. The device outlives the call, so `work`
 * must destroy the buffers that it makes.
 */
export async function withCompute<T>(
  options: BackendOptions,
  work: (compute: Compute) => Promise<T>,
): Promise<T> {
  const adapter = await chooseAdapter(options);
  if (adapter) return work({ kind: 'gpu', gpu: await sharedGpu(adapter) });
  const threads = options.threads ?? platform.cores;
  return work({ kind: 'cpu', threads, startWorker: platform.startWorker });
}
