import { expect, it } from 'vitest';
import { layOut } from '../../../src/sampler/marginal/kernels/layout.js';
import { Gpu } from '../../../src/device/gpu.js';
import { InputError } from '../../../src/common/errors.js';
import { readStudyFile } from '../../../src/node/read-study.js';
import { MarginalSampler, marginalSampler } from '../../../src/sampler/marginal/sampler.js';
import { groupCounts } from '../../../src/table/groups.js';
import { forEachAdapter } from '../../support/gpu.js';
import { sharedFile } from '../../support/shared.js';
import { advance, setupFor, variedCounts, withTwin } from './support.js';
import { createBatches } from '../../../src/sampler/marginal/kernels/batches.js';

const counts = variedCounts(150, 80);

/** Runs the sampler with the twin watching over each [from, to) of iterations. */
async function watch(gpu, setup, ...stretches: [number, number][]) {
  const layout = layOut(setup.counts);
  const { batches, dispose } = await createBatches(layout, setup, { kind: 'gpu', gpu });
  let watching = false;
  const { engine, seen } = withTwin(batches[0].engine, layout, setup, () => watching);
  const sampler = new MarginalSampler(setup, layout, {
    batches: [{ ...batches[0], engine }],
    dispose,
  });
  await sampler.load();
  for (let iteration = 0; iteration < stretches.at(-1)[1]; iteration++) {
    watching = stretches.some(([from, to]) => iteration >= from && iteration < to);
    await sampler.step(iteration);
  }
  sampler.dispose();
  return seen;
}

async function finalState(gpu, setup) {
  const sampler = await marginalSampler.create(setup, { kind: 'gpu', gpu });
  await advance(sampler, 0, 6);
  const state = await sampler.save();
  sampler.dispose();
  return state;
}

it('the test table has every kind of species', () => {
  for (const { first, end } of Object.values(layOut(counts).kinds))
    expect(end).toBeGreaterThan(first);
});

forEachAdapter((_name, getGpu) => {
  it.for([{}, { model: 'gamma' }, { model: 'gg', zeta: 0.3 }])(
    'every kernel agrees with its twin: %o',
    async (spec, context) => {
      // From the last Newton steps on. Before them, gradients of 10⁴ magnify f32's rounding.
      // Every step walks until the middle of warm-up, and few do after it.
      const setup = setupFor(counts, { ...spec, warmup: 140 });
      const seen = await watch(await getGpu(context), setup, [19, 26], [70, 75]);
      expect(seen.differentRates / seen.rates).toBeLessThan(0.002);
      expect(seen.beyondRounding).toBe(0);
      expect(seen.differentProposals / seen.proposals).toBeLessThan(0.002);
      expect(Math.min(seen.collapsed, seen.probes, seen.ratios)).toBeGreaterThan(500);
    },
  );

  it('acceptance ratios on GlobalPatterns are within 0.05 of f64', async (context) => {
    const study = await readStudyFile(sharedFile(context, 'data/global-patterns.tsv.gz'));
    const setup = setupFor(groupCounts(study, {}), { chains: 1, warmup: 100 });
    const seen = await watch(await getGpu(context), setup, [18, 22]);
    expect(seen.ratios).toBeGreaterThan(200);
    expect(seen.worstRatio).toBeLessThan(0.05);
    expect(seen.differentRates / seen.rates).toBeLessThan(0.002);
  });

  it('splitting buffers and dispatches changes no draw', async (context) => {
    const gpu = await getGpu(context);
    const small = new Gpu(gpu.device, gpu.name, true, {
      ...gpu.limits,
      bindingBytes: 14_000,
      workgroupsPerDimension: 3,
    });
    const setup = setupFor(variedCounts(900, 80), { chains: 5 });
    const split = await createBatches(layOut(setup.counts), setup, { kind: 'gpu', gpu: small });
    split.dispose();
    expect(split.batches.length).toBeGreaterThan(2);
    expect(await finalState(small, setup)).toEqual(await finalState(gpu, setup));
  });

  it('refuses a table of which one chain fits in no buffer', async (context) => {
    const gpu = await getGpu(context);
    const tiny = new Gpu(gpu.device, gpu.name, true, {
      ...gpu.limits,
      bindingBytes: 2000,
      workgroupsPerDimension: 9,
    });
    const creating = marginalSampler.create(setupFor(counts), { kind: 'gpu', gpu: tiny });
    await expect(creating).rejects.toThrow(InputError);
    await expect(creating).rejects.toThrow('--backend cpu');
  });

  it('reports a rate that a kernel marked as failed', async (context) => {
    const compute = { kind: 'gpu', gpu: await getGpu(context) } as const;
    const state = await finalState(compute.gpu, setupFor(counts));
    state.logRates[7] = -1e25;
    const sampler = await marginalSampler.create(setupFor(counts), compute, state);
    await expect(sampler.step(6)).rejects.toThrow('species kernel');
    sampler.dispose();
  });

  it('reports a shader that does not compile, and a buffer that is misused', async (context) => {
    const { device, name } = await getGpu(context);
    const gpu = new Gpu(device, name, true);
    await expect(gpu.kernel('broken', ['fn main( {'])).rejects.toThrow('"broken" does not compile');
    const buffer = gpu.storage('short', 16);
    gpu.write(buffer, new Float32Array(64));
    await expect(gpu.read(buffer)).rejects.toThrow('failed');
  });
});
