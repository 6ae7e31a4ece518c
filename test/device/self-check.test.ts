import { afterEach, describe, expect, it, vi, type TestContext } from 'vitest';
import { ALL_CHECKS, checkAdapter } from '../../src/cli/commands/devices/checks.js';
import { InputError } from '../../src/common/errors.js';
import { createGpu } from '../../src/device/adapter.js';
import { setPlatform } from '../../src/device/compute.js';
import { verify } from '../../src/device/self-check.js';
import { effects } from '../../src/effects/effects.js';
import { fit } from '../../src/fit/fit.js';
import { nodePlatform } from '../../src/node/platform.js';
import { abundance } from '../../src/posterior/abundance.js';
import { diversity } from '../../src/posterior/diversity.js';
import { createStudy } from '../../src/table/create.js';
import { alteredAdapter, rewriting } from '../support/altered.js';
import { roughGpu, testAdapter } from '../support/gpu.js';

const study = createStudy({
  counts: [
    [30, 2, 0, 9],
    [1, 0, 14, 3],
    [0, 5, 1, 1],
    [2, 2, 40, 7],
  ],
  metadata: { site: ['a', 'a', 'b', 'b'] },
});
const SHORT = { chains: 2, warmup: 4, draws: 4, detection: 'none', habitat: 'none' } as const;

/** Changes the text of every shader that has it. */
function slip(from: string, to: string) {
  return rewriting((code) => code.replace(from, to));
}

const wrongTable = slip('values[i] = quadratic_at(', 'values[i] = 0.9 * quadratic_at(');

/** Makes the machine's only adapter one with this fault, and gives the warnings that follow. */
async function plant(context: TestContext, alter: (device: GPUDevice) => void) {
  const adapter = alteredAdapter(await testAdapter(context), `card of ${context.task.id}`, alter);
  const warn = vi.fn();
  setPlatform({
    ...nodePlatform,
    warn,
    async *adapters() {
      yield { ...adapter, software: false };
    },
  });
  return { adapter, warn };
}

afterEach(() => setPlatform(nodePlatform));

it('passes a device with the worst rounding that WGSL allows', async (context) => {
  const gpu = await roughGpu(context);
  for (const check of ALL_CHECKS) await verify(gpu, check);
});

it('has a check for every kernel', async (context) => {
  const compiled: string[] = [];
  const { adapter } = await plant(
    context,
    rewriting((code) => (compiled.push(code), code)),
  );
  await checkAdapter(adapter);
  const shaders = import.meta.glob('../../shaders/**/*.wgsl', {
    query: '?raw',
    import: 'default',
    eager: true,
  });
  const unchecked = Object.keys(shaders).filter(
    (path) => !compiled.some((code) => code.includes(shaders[path])),
  );
  expect(Object.keys(shaders).length).toBeGreaterThan(40);
  expect(unchecked).toEqual([]);
});

describe('a fault is caught before any draw', () => {
  it.for([
    ['a table of the cell law 10% off', wrongTable, /are wrong/],
    ['a wrong bit in the generator', slip('0x1bd11bdau', '0x1bd11bdbu'), /updated rates/],
    [
      'a Hastings ratio 10% off',
      slip('select(hastings,', 'select(0.9 * hastings,'),
      /updated rates/,
    ],
    [
      'a sum that loses 0.1%',
      slip('sums[index] = sum_run(', 'sums[index] = 0.999 * sum_run('),
      /are wrong/,
    ],
    [
      'textures that stay empty',
      (device) => (device.queue.writeTexture = () => undefined),
      /are wrong/,
    ],
    ['a shader that does not compile', slip('fn main(', 'fn main(('), /does not compile/],
    [
      'a pipeline that fails',
      (device) =>
        (device.createComputePipelineAsync = () =>
          Promise.reject(new Error('Out of registers\nat 0x0'))),
      /\(Out of registers\)/,
    ],
    [
      'a device that does not open',
      () => {
        throw new Error('VK_ERROR_INITIALIZATION_FAILED');
      },
      /VK_ERROR/,
    ],
  ] as const)('%s', async ([, fault, reason], context) => {
    await plant(context, fault);
    const onStart = vi.fn();
    const failure = await fit(study, { ...SHORT, backend: 'gpu', onStart }).catch((error) => error);
    expect(failure.message).toMatch(reason);
    expect(failure.message).toMatch(/failed its self-check.*--backend cpu/);
    expect(failure).not.toBeInstanceOf(InputError);
    expect(onStart).not.toHaveBeenCalled();
  });

  it('in the copies to the mirrors of llvmpipe', async (context) => {
    const adapter = alteredAdapter(await testAdapter(context, 'llvmpipe'), 'llvmpipe', (device) => {
      const create = device.createCommandEncoder.bind(device);
      device.createCommandEncoder = () => Object.assign(create(), { copyBufferToTexture() {} });
    });
    await expect(verify(await createGpu(adapter), ALL_CHECKS[0])).rejects.toThrow();
  });

  it('in the rates of the sampler with detection and habitats', async (context) => {
    await plant(context, slip('return shape * (log_factor', 'return 0.9 * shape * (log_factor'));
    const layers = { detection: 'cell', habitat: 'site' } as const;
    await expect(fit(study, { ...SHORT, ...layers, backend: 'gpu' })).rejects.toThrow(
      'updated rates are wrong',
    );
  });

  it('in the kernels of gibbs, the local rates and effects', async (context) => {
    // Every uniform is squared.
    const squared = 'let u = (vec4f(words >> vec4u(9u)) + 0.5) / 8388608.0; return u * u;';
    await plant(
      context,
      rewriting((code) => code.replace(/return \(vec4f\(words >>.*/, squared)),
    );
    const run = await fit(study, { ...SHORT, backend: 'cpu' });
    const gpu = { backend: 'gpu' } as const;
    await expect(fit(study, { ...SHORT, ...gpu, sampler: 'gibbs' })).rejects.toThrow(
      'cluster counts',
    );
    await expect(diversity(run, gpu)).rejects.toThrow('local rates are wrong');
    await expect(abundance(run, gpu)).rejects.toThrow('local rates are wrong');
    await expect(effects(run, { formula: '~ site', ...gpu })).rejects.toThrow('effects are wrong');
  });
});

it('under auto, warns once, takes the CPU, and records why', async (context) => {
  const { warn } = await plant(context, wrongTable);
  const run = await fit(study, SHORT);
  expect(run.backend).toBe('cpu');
  expect(run.draws).toEqual((await fit(study, { ...SHORT, backend: 'cpu' })).draws);
  // Its kernels of local rates are sound, but the device has lost our trust.
  expect(await diversity(run, { draws: 4 })).toEqual(
    await diversity(run, { draws: 4, backend: 'cpu' }),
  );
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/self-check.*so the CPU is used/)]]);
  expect(run.warnings).toContain(warn.mock.calls[0][0]);
});

it('tells which kernels of an adapter are wrong', async (context) => {
  const { adapter } = await plant(context, slip('abs(x.w - y)', 'abs(x.z - y)'));
  const failed = (await checkAdapter(adapter)).filter(({ problem }) => problem);
  expect(failed.map(({ name }) => name)).toEqual([
    'diversity and abundance',
    'diversity and abundance, gamma model',
  ]);
  expect(failed[0].problem).toContain('distances are wrong');
});
