import { DeviceLostError, InputError } from '../common/errors.js';
import { browserPlatform } from './browser.js';
import { BACKENDS } from './names.js';
import { sharedGpu, type Adapter } from './adapter.js';
import type { Gpu } from './gpu.js';
import type { Compute, Platform } from './platform.js';
import { reasonOf, verify, type KernelCheck } from './self-check.js';

export type { Compute };

/** Accepted by every computation that has kernels. */
export interface BackendOptions {
  /** `auto` takes a hardware GPU, else the faster of a software adapter and the CPU. */
  backend?: (typeof BACKENDS)[number];
  /** Part of an adapter's name, in any case. */
  adapter?: string;
  /** Worker threads, of the CPU back end and of what follows a fit; no result depends on it. */
  threads?: number;
}

let platform = browserPlatform;
/** By adapter, why `auto` passes it over for the rest of the process. */
const distrusted = new Map<string, string>();
const warned = new Set<string>();

export function setPlatform(next: Platform): void {
  platform = next;
  distrusted.clear();
  warned.clear();
}

export function availableMemory(): number {
  return platform.availableMemory?.() ?? Infinity;
}

/** Each worker holds a copy of the table, so no more are started unasked. */
const USUAL_WORKERS = 16;

/** How to start workers, and how many; nothing if the work must stay on this thread. */
export function workerSupply(threads = Math.min(platform.cores, USUAL_WORKERS)) {
  return threads > 1 && platform.startWorker ? { start: platform.startWorker, threads } : undefined;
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

function reachable(adapter: Adapter): Adapter {
  if (adapter.hiddenBy === undefined) return adapter;
  throw new InputError(
    `"${adapter.name}" cannot be opened while "${adapter.hiddenBy}" is visible, because WebGPU ` +
      'takes the first card whose name matches. Show phibp that card alone, as a container or a ' +
      'cluster job does.',
  );
}

/** The adapter that the options ask for, or nothing if the CPU should be used. */
export async function chooseAdapter(options: BackendOptions): Promise<Adapter | undefined> {
  checkOptions(options);
  const { backend = 'auto', adapter: wanted = '' } = options;
  if (backend === 'cpu') return undefined;

  const matches = ({ name }: Adapter) => name.toLowerCase().includes(wanted.toLowerCase());
  const seen: Adapter[] = [];
  for await (const adapter of platform.adapters()) {
    const isWholeName = adapter.name.toLowerCase() === wanted.toLowerCase();
    if (wanted ? isWholeName : !adapter.software) return reachable(adapter);
    seen.push(adapter);
  }
  const card = seen.find((adapter) => matches(adapter) && !adapter.software);
  if (card) return reachable(card);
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
  /** An adapter with the same or a longer name, which WebGPU would open in place of this one. */
  hiddenBy?: string;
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
  for await (const { name, api, software, hiddenBy } of platform.adapters()) {
    adapters.push({ name, api, software, ...(hiddenBy && { hiddenBy }) });
  }
  const chosen = await chooseAdapter({});
  return {
    adapters,
    auto: { backend: chosen ? 'gpu' : 'cpu', adapter: chosen?.name ?? null },
    threads: platform.cores,
    advice: chosen ? null : await platform.advice(),
  };
}

/** The adapter's device, once it has passed the checks. */
export async function checkedGpu(adapter: Adapter, checks: readonly KernelCheck[]): Promise<Gpu> {
  const gpu = await sharedGpu(adapter);
  for (const check of checks) await verify(gpu, check);
  return gpu;
}

function warnOnce(warning: string): void {
  if (!warned.has(warning)) platform.warn?.(warning);
  warned.add(warning);
}

async function openCompute(
  options: BackendOptions,
  checks: readonly KernelCheck[],
): Promise<Compute> {
  const adapter = await chooseAdapter(options);
  const automatic = (options.backend ?? 'auto') === 'auto' && !options.adapter;
  const { cores, startWorker } = platform;
  const cpu = { kind: 'cpu', threads: options.threads ?? cores, startWorker } as const;
  if (!adapter) {
    const obstacle = automatic && (await platform.obstacle?.());
    if (obstacle) warnOnce(`The CPU is used, which is slower. ${obstacle}`);
    return cpu;
  }

  let warning = automatic ? distrusted.get(adapter.name) : undefined;
  if (warning) return { ...cpu, warning };
  try {
    return { kind: 'gpu', gpu: await checkedGpu(adapter, checks) };
  } catch (error) {
    // A run opens a lost device again.
    if (!automatic && error instanceof DeviceLostError) throw error;
    const failure = `${adapter.name} failed its self-check (${reasonOf(error)})`;
    const cure = 'Update its driver, and report what `phibp devices --check` prints.';
    if (!automatic) throw new Error(`${failure}. Use --backend cpu. ${cure}`, { cause: error });
    warning = `${failure}, so the CPU is used. ${cure}`;
    distrusted.set(adapter.name, warning);
    warnOnce(warning);
    return { ...cpu, warning };
  }
}

/**
 * Runs `work` on the back end that the options ask for, once a device has passed the `checks` of
 * the kernels that `work` uses. The device outlives the call, so `work` must destroy its buffers.
 */
export async function withCompute<T>(
  options: BackendOptions,
  work: (compute: Compute) => Promise<T>,
  checks: readonly KernelCheck[] = [],
): Promise<T> {
  return work(await openCompute(options, checks));
}
