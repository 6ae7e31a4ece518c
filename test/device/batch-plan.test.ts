// No card is at hand in CI, so a software adapter that claims to be one takes a card's paths.
import { expect, it, vi } from 'vitest';
import { Gpu } from '../../src/device/gpu.js';
import { layOut } from '../../src/sampler/marginal/kernels/layout.js';
import { marginalSampler } from '../../src/sampler/marginal/sampler.js';
import { advance, setupFor, variedCounts } from '../sampler/marginal/support.js';
import { testGpu } from '../support/gpu.js';
import { createBatches } from '../../src/sampler/marginal/kernels/batches.js';

const SPECIES = 40;
const counts = variedCounts(SPECIES, 4);

/** Shares the adapter's compiled kernels. */
function asHardware(gpu: Gpu) {
  const card = new Gpu(gpu.device, gpu.name, false, gpu.limits);
  card.kernel = gpu.kernel.bind(gpu);
  return { kind: 'gpu', gpu: card } as const;
}

async function stateAfterWarmup(compute, chains: number) {
  const sampler = await marginalSampler.create(setupFor(counts, { chains }), compute);
  await advance(sampler, 0, 24);
  const state = await sampler.save();
  sampler.dispose();
  return state;
}

it.for([
  [1, [1]],
  [3, [2, 1]],
  [8, [4, 4]],
  [32, [16, 16]],
  [64, [32, 32]],
  [600, [224, 192, 184]],
] as const)('a card takes %i chains as %j', async ([chains, sizes], context) => {
  const card = asHardware(await testGpu(context));
  const { batches, dispose } = await createBatches(
    layOut(counts),
    setupFor(counts, { chains }),
    card,
  );
  dispose();
  expect(batches.map(({ size }) => size)).toEqual(sizes);
});

it("a card's two batches give the draws of one", async (context) => {
  const gpu = await testGpu(context);
  expect(await stateAfterWarmup(asHardware(gpu), 8)).toEqual(
    await stateAfterWarmup({ kind: 'gpu', gpu }, 8),
  );
});

it('reads back the wanted chains alone, through a buffer that it keeps', async (context) => {
  const card = asHardware(await testGpu(context));
  const sampler = await marginalSampler.create(setupFor(counts, { chains: 8 }), card);
  const all = await sampler.logRates([0, 1, 2, 3, 4, 5, 6, 7]);
  const reads = vi.spyOn(card.gpu, 'submitAndRead');
  expect(await sampler.logRates([6, 5, 7])).toEqual([all[6], all[5], all[7]]);
  expect(all[5]).not.toEqual(all[6]);
  expect(reads.mock.calls.map(([, { bytes }]) => bytes)).toEqual([3 * 4 * SPECIES]);

  const made = vi.spyOn(card.gpu.device, 'createBuffer');
  context.onTestFinished(() => made.mockRestore());
  await sampler.logRates([0, 3]);
  expect(made).not.toHaveBeenCalled();
  sampler.dispose();
});
