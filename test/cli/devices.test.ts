import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { phibp, scratchFolder } from '../support/cli.js';
import { requireGpu, testAdapter } from '../support/gpu.js';
import { phibpWithout } from '../support/modules.js';

const scratch = scratchFolder();

it('finds both software adapters, and prints no driver warnings', async (context) => {
  await requireGpu(context, 'llvmpipe');
  await requireGpu(context, 'SwiftShader');
  const { status, stdout, stderr } = phibp('devices', '--json');
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  const { adapters, auto } = JSON.parse(stdout);
  for (const name of ['llvmpipe', 'SwiftShader']) {
    const adapter = { name: expect.stringContaining(name), software: true };
    expect(adapters).toContainEqual(expect.objectContaining(adapter));
  }
  expect(auto.backend).toBe('gpu');
  expect(phibp('devices').stdout).toContain(`* ${auto.adapter}`);
});

it('finds the same adapters without the optional library that mutes the drivers', async (context) => {
  await requireGpu(context);
  const { stdout } = phibpWithout(['koffi'], 'devices', '--json');
  expect(JSON.parse(stdout)).toEqual(JSON.parse(phibp('devices', '--json').stdout));
});

it('offers the CPU, and the reason, when Dawn does not load', () => {
  const { status, stdout } = phibpWithout(['webgpu'], 'devices');
  expect(status).toBe(0);
  expect(stdout).toContain('* cpu');
  expect(stdout).toContain('webgpu cannot be loaded');
});

it('says why a fit takes the CPU when Dawn does not load', () => {
  const options = ['--out', scratch, '--chains', '1', '--warmup', '4', '--draws', '4'];
  const table = join(scratch, 'table.tsv');
  writeFileSync(table, 'id\ta\tb\nx\t3\t1\ny\t0\t5\nz\t1\t1\n');
  const { status, stderr } = phibpWithout(['webgpu'], 'fit', table, ...options);
  expect(status).toBe(0);
  expect(stderr).toMatch(/^warning: The CPU is used.*webgpu cannot be loaded.*It needs/m);
});

it('checks an adapter, with what a bug report needs', async (context) => {
  const { name } = await testAdapter(context);
  const { status, stdout } = phibp('devices', '--check', '--adapter', name);
  expect(status).toBe(0);
  expect(stdout).toMatch(/^phibp [\d.]+, Node [\d.]+, /m);
  expect(stdout).toMatch(/^ {2}passed +[\d.]+ s {2}the marginal sampler$/m);
});
