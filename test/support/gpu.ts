import { describe, type TestContext } from 'vitest';
import { chooseAdapter, listDevices } from '../../src/device/compute.js';
import { sharedGpu, type Adapter } from '../../src/device/adapter.js';
import type { Gpu } from '../../src/device/gpu.js';
import { alteredAdapter, worstRounding } from './altered.js';
import { need } from './needs.js';

/** Two shader compilers that every Linux machine can have. Name a card in PHIBP_TEST_ADAPTERS. */
const ADAPTERS = (process.env.PHIBP_TEST_ADAPTERS ?? 'llvmpipe,SwiftShader').split(',');

/** Skips the test unless `--backend gpu` works here, with the named adapter if one is given. */
export async function requireGpu(context: TestContext, name = '') {
  const { adapters } = await listDevices();
  const found = adapters.some((adapter) => adapter.name.toLowerCase().includes(name.toLowerCase()));
  need(
    context,
    found,
    `no ${name || 'WebGPU'} adapter is installed (see docs/reference/devices.md)`,
  );
}

/** The named adapter, or the first one that the tests use. */
export async function testAdapter(context: TestContext, name = ADAPTERS[0]): Promise<Adapter> {
  await requireGpu(context, name);
  const adapter = await chooseAdapter({ backend: 'gpu', adapter: name });
  need(context, adapter, `${name} went away`);
  return adapter;
}

export async function testGpu(context: TestContext, name?: string): Promise<Gpu> {
  return sharedGpu(await testAdapter(context, name));
}

/** A device that rounds as badly as a conforming card may. */
export async function roughGpu(context: TestContext): Promise<Gpu> {
  const adapter = alteredAdapter(await testAdapter(context), 'the worst rounding', worstRounding);
  return sharedGpu(adapter);
}

/** Declares the tests once per adapter. `name` also serves as the `adapter` option. */
export function forEachAdapter(
  declare: (name: string, getGpu: (context: TestContext) => Promise<Gpu>) => void,
) {
  describe.each(ADAPTERS)('on %s', (name) => declare(name, (context) => testGpu(context, name)));
}

/**
 * `forEachAdapter`, and once more with the worst rounding. `rough` says that no more than WGSL's
 * guarantees may be asked: the software adapters are known to do better, and a card is not.
 */
export function forEachRounding(
  declare: (getGpu: (context: TestContext) => Promise<Gpu>, rough: boolean) => void,
) {
  forEachAdapter((name, getGpu) => declare(getGpu, !/llvmpipe|swiftshader/i.test(name)));
  describe('with the worst rounding', () => declare(roughGpu, true));
}
