import { existsSync } from 'node:fs';
import { isMainThread } from 'node:worker_threads';
import { isSoftware, type Adapter } from '../device/adapter.js';
import { reasonOf } from '../device/self-check.js';
import { withoutNativeStderr } from './native-stderr.js';

/** One way to reach adapters through Dawn. */
interface Route {
  flags: string[];
  featureLevel: 'core' | 'compatibility';
  /** What the drivers must find in the environment while they load. */
  environment: Record<string, string>;
}

const SWIFTSHADER_DRIVERS = [
  '/usr/lib/chromium',
  '/usr/lib/chromium-browser',
  '/usr/lib64/chromium-browser',
  '/opt/google/chrome',
].map((folder) => `${folder}/vk_swiftshader_icd.json`);

/** The system's own interface (Metal, Direct3D or Vulkan), then on Linux OpenGL ES and SwiftShader. */
function routes(): Route[] {
  const found: Route[] = [{ flags: [], featureLevel: 'core', environment: {} }];
  if (process.platform !== 'linux') return found;
  found.push({
    flags: ['backend=opengles'],
    featureLevel: 'compatibility',
    environment: { EGL_PLATFORM: 'surfaceless' },
  });
  const driver = SWIFTSHADER_DRIVERS.find((path) => existsSync(path));
  if (driver) {
    found.push({
      flags: ['backend=vulkan'],
      featureLevel: 'core',
      environment: { VK_ICD_FILENAMES: driver, VK_DRIVER_FILES: driver },
    });
  }
  return found;
}

function withEnvironment<T>(variables: Record<string, string>, call: () => T): T {
  const before = Object.keys(variables).map((name) => [name, process.env[name]] as const);
  Object.assign(process.env, variables);
  try {
    return call();
  } finally {
    for (const [name, value] of before) {
      if (value === undefined) Reflect.deleteProperty(process.env, name);
      else process.env[name] = value;
    }
  }
}

// Dawn frees an instance that is collected, even under a device that still uses it.
const instances = new Map<string, GPU>();

async function request(route: Route, flags: string[]): Promise<GPUAdapter | null> {
  const { create } = await import('webgpu');
  const key = JSON.stringify([route, flags]);
  return withoutNativeStderr(() =>
    withEnvironment(route.environment, () => {
      const instance = instances.get(key) ?? create([...route.flags, ...flags]);
      instances.set(key, instance);
      const { featureLevel } = route;
      return instance.requestAdapter({ featureLevel, powerPreference: 'high-performance' });
    }),
  );
}

type Listed = Pick<Adapter, 'api' | 'name'>;

/** Dawn lists its adapters only in the error for a name that it does not know. */
async function listing(route: Route): Promise<Listed[]> {
  const message = await request(route, ['adapter=<list>']).then(() => '', String);
  const lines = message.matchAll(/backend: '(\w+)', name: '(.*)'/g);
  return Array.from(lines, ([, api, name]) => ({ api, name })).filter(({ api }) => api !== 'null');
}

/**
 * Dawn opens the first adapter of an interface whose name contains the one asked for. So a second
 * card of one model, or an "RTX 3060" after an "RTX 3060 Ti", can be listed but not opened.
 */
export function tellApart(listed: readonly Listed[]): (Listed & Pick<Adapter, 'hiddenBy'>)[] {
  return listed.map(({ api, name }, i) => {
    const earlier = listed.slice(0, i).filter((other) => other.api === api);
    const twins = earlier.filter((other) => other.name === name).length;
    const hiddenBy = earlier.find((other) => other.name.includes(name))?.name;
    return { api, name: twins > 0 ? `${name} #${twins + 1}` : name, hiddenBy };
  });
}

async function adaptersOn(route: Route): Promise<Adapter[]> {
  const adapters: Adapter[] = [];
  for (const { api, name, hiddenBy } of tellApart(await listing(route))) {
    const flags = [`backend=${api}`, `adapter=${hiddenBy ?? name}`];
    const ask = () => request(route, flags).catch(() => null);
    const adapter = await ask();
    if (!adapter) continue;
    adapters.push({ name, api, software: isSoftware(name, adapter), hiddenBy, request: ask });
  }
  return adapters;
}

/** What Dawn's binary was built against. */
const DAWN_NEEDS: Partial<Record<NodeJS.Platform, string>> = {
  darwin: 'macOS 15 or later',
  linux: 'the libstdc++ of GCC 12 or later (GLIBCXX_3.4.30)',
  win32: 'the Microsoft Visual C++ Redistributable',
};

/** Why no adapter can be sought here, or nothing if one can. */
export async function adapterObstacle(): Promise<string | undefined> {
  // Dawn does not survive the end of a worker thread.
  if (!isMainThread) return 'A worker thread cannot use the GPU. Use a child process.';
  try {
    await import('webgpu');
    return undefined;
  } catch (error) {
    const needs = DAWN_NEEDS[process.platform] ?? 'Linux, macOS or Windows';
    return `The WebGPU library does not load here (${reasonOf(error)}). It needs ${needs}; if you have that, reinstall phibp.`;
  }
}

const searched = new Map<string, Promise<Adapter[]>>();

/** Every adapter of this machine, once. A driver is loaded only when the search gets to it. */
export async function* nodeAdapters(): AsyncGenerator<Adapter> {
  if (await adapterObstacle()) return;
  const seen = new Set<string>();
  for (const route of routes()) {
    const key = JSON.stringify(route);
    const adapters = searched.get(key) ?? adaptersOn(route);
    searched.set(key, adapters);
    for (const adapter of await adapters) {
      if (!seen.has(adapter.name)) yield adapter;
      seen.add(adapter.name);
    }
  }
}

/** How to get an adapter when there is none. */
export async function adapterAdvice(): Promise<string> {
  const obstacle = await adapterObstacle();
  if (obstacle) return obstacle;
  if (process.platform !== 'linux') return 'To use a graphics card, update its driver.';
  return (
    'To use a graphics card, install its Vulkan driver and libvulkan1. Without a card, Mesa runs ' +
    'the same kernels on the processor; on Debian or Ubuntu: ' +
    'sudo apt-get install libegl-dev libgles2 libegl-mesa0 libgl1-mesa-dri'
  );
}
