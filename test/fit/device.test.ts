import { expect, it } from 'vitest';
import { withCompute } from '../../src/device/compute.js';
import { fit } from '../../src/fit/fit.js';
import { requireGpu } from '../support/gpu.js';
import { outcome, smallStudy } from './support.js';

it.for(['marginal', 'gibbs'])(
  'the %s sampler has the same draws when its device is destroyed in warm-up and after it',
  async (sampler, context) => {
    await requireGpu(context);
    const study = await smallStudy();
    const options = { sampler, backend: 'gpu', chains: 3, warmup: 30, draws: 12, thin: 1 };
    const unbroken = await fit(study, options);

    const losses = new Set([17, 35]);
    const stages = [];
    const broken = await fit(study, {
      ...options,
      checkpointEvery: 0,
      onProgress: ({ stage }) => stages.push(stage),
      async onCheckpoint({ iteration }) {
        if (!losses.delete(iteration)) return;
        await withCompute(options, async ({ gpu }) => gpu.device.destroy());
      },
    });
    expect(stages.filter((stage) => /lost GPU/.test(stage))).toHaveLength(2);
    expect(outcome(broken)).toEqual(outcome(unbroken));
  },
);
