// Where an iteration's time goes on the device.
//
//   npm run study -- kernels TABLE [--plain] [--chains N] [--adapter NAME]
//
// The dispatches of one iteration after warm-up are replayed one at a time, each followed by a
// read, whose own time is taken off.
import { parseArgs } from 'node:util';
import { withCompute } from '../src/device/compute.js';
import type { Dispatch } from '../src/device/gpu.js';
import { chooseLayers } from '../src/fit/auto/layers.js';
import { loadSampler } from '../src/fit/samplers.js';
import { problemSettings } from '../src/fit/settings.js';
import '../src/node.js';
import { readStudyFile } from '../src/node/read-study.js';
import { groupCounts } from '../src/table/groups.js';
import { PLAIN_MODEL } from './support/performance/commands.js';
import { figure, setupOf } from './support/performance/context.js';
import { median, timeSteps } from './support/performance/timing.js';

const [WARMUP, REPEATS] = [42, 15];

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    plain: { type: 'boolean' },
    chains: { type: 'string', default: '64' },
    adapter: { type: 'string' },
  },
});
const study = await readStudyFile(positionals[0]);
const { layers, counts } = chooseLayers(
  study,
  groupCounts(study, {}),
  flags.plain ? PLAIN_MODEL : {},
);
const setup = { ...setupOf(counts, Number(flags.chains), WARMUP), spec: problemSettings(layers) };
const factory = await loadSampler('marginal', { ...layers, ...counts });

await withCompute({ backend: 'gpu', adapter: flags.adapter }, async (compute) => {
  if (compute.kind !== 'gpu') return;
  const { gpu } = compute;
  const sampler = await factory.create(setup, compute);
  await timeSteps(sampler, 0, WARMUP);
  const whole = await timeSteps(sampler, WARMUP, REPEATS);

  const dispatches: Dispatch[] = [];
  const submit = gpu.submit.bind(gpu);
  gpu.submit = (some) => {
    dispatches.push(...some);
    submit(some);
  };
  const submitAndRead = gpu.submitAndRead.bind(gpu);
  gpu.submitAndRead = (some, ...rest) => {
    dispatches.push(...some);
    return submitAndRead(some, ...rest);
  };
  await sampler.step(WARMUP + REPEATS);

  const fence = gpu.storage('fence', 16);
  const times = [[], ...dispatches].map((): number[] => []);
  for (let repeat = 0; repeat < REPEATS; repeat++) {
    for (const [i, some] of [[], ...dispatches.map((dispatch) => [dispatch])].entries()) {
      const started = performance.now();
      await submitAndRead(some, { buffer: fence });
      times[i].push(performance.now() - started);
    }
  }
  const [idle, ...busy] = times.map(median);
  console.log('| Kernel | Invocations | ms |\n| --- | --- | --- |');
  dispatches.forEach(({ pipeline, invocations }, i) => {
    console.log(`| ${pipeline.label} | ${invocations} | ${(busy[i] - idle).toFixed(2)} |`);
  });
  console.log(`\n${gpu.name}: ${figure(whole)} ms per iteration; a read takes ${figure(idle)} ms.`);
  fence.destroy();
  sampler.dispose();
});
