import { describe, type TestContext } from 'vitest';
import { chooseAdapter, listDevices } from '../../src/device/compute.js';
import { sharedGpu } from '../../src/device/adapter.js';
import type { Gpu } from '../../src/device/gpu.js';
import { need } from './needs.js';

/** Two shader compilers that every Linux machine can have. Name a card in PHIBP_TEST_ADAPTERS. */
const ADAPTERS = (process.env.PHIBP_TEST_ADAPTERS ?? 'llvmpipe,SwiftShader').split(',');

/** Skips the test unless `--backend gpu` works here, with the named adapter if one is given. */
export async function requireGpu(context: TestContext, name = '') {
  const { adapters } = await listDevices();
  const found = adapters.some((adapter) => adapter.name.toLowerCase().includes(name.toLowerCase()));
  need(context, found, `no ${name || 'WebGPU'} adapter is installed (see docs/devices.md)`);
}

/** The device of the named adapter, or of the first one that the tests use. */
export async function testGpu(context: TestContext, name = ADAPTERS[0]): Promise<Gpu> {
  await requireGpu(context, name);
  const adapter = await chooseAdapter({ backend: 'gpu', adapter: name });
  need(context, adapter, `${name} went away`);
  return sharedGpu(adapter);
}

/** Declares the tests once per adapter. `name` also serves as the `adapter` option. */
export function forEachAdapter(
  declare: (name: string, getGpu: (context: TestContext) => Promise<Gpu>) => void,
) {
  describe.each(ADAPTERS)('on %s', (name) => declare(name, (context) => testGpu(context, name)));
}
