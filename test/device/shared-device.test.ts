import { expect, it } from 'vitest';
import { withCompute } from '../../src/device/compute.js';
import type { Gpu } from '../../src/device/gpu.js';
import { forEachAdapter } from '../support/gpu.js';

const SQUARES = `
@group(0) @binding(0) var<storage, read_write> values: array<u32>;
@compute @workgroup_size(64)
fn main(@builtin(local_invocation_index) i: u32) { if (i < 4) { values[i] *= values[i]; } }`;

async function squares(gpu: Gpu) {
  const buffer = gpu.storage('values', Uint32Array.of(1, 2, 3, 4));
  gpu.submit([gpu.bind(await gpu.kernel('squares', [SQUARES]), [buffer], 4)]);
  return [...new Uint32Array(await gpu.read(buffer))];
}

forEachAdapter((adapter, getGpu) => {
  const open = () =>
    withCompute({ adapter }, async (compute) => {
      if (compute.kind !== 'gpu') throw new Error('Naming an adapter must give a GPU');
      return compute.gpu;
    });

  it('keeps one device for successive and simultaneous computations', async (context) => {
    const gpu = await getGpu(context);
    expect(gpu.name).toContain(adapter);
    expect(await squares(gpu)).toEqual([1, 4, 9, 16]);
    for (const again of await Promise.all([open(), open()])) expect(again).toBe(gpu);
  });

  it('replaces a lost device', async (context) => {
    const lost = await getGpu(context);
    lost.device.destroy();
    const gpu = await open();
    expect(gpu).not.toBe(lost);
    expect(await squares(gpu)).toEqual([1, 4, 9, 16]);
  });

  it('replaces a device that has had an error', async (context) => {
    const failed = await getGpu(context);
    failed.write(failed.storage('small', 16), new Uint32Array(100));
    await expect(squares(failed)).rejects.toThrow('failed');
    expect(await squares(await open())).toEqual([1, 4, 9, 16]);
  });

  it('allows buffers above the default limit of 256 MiB', async (context) => {
    const { device } = await getGpu(context);
    expect(device.limits.maxBufferSize).toBeGreaterThan(2 ** 28);
  });
});
