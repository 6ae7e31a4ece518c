// Workers here are message channels, so that a test can count, slow and break them.
import { afterEach, expect, it, vi } from 'vitest';
import { InputError } from '../../src/common/errors.js';
import { setPlatform } from '../../src/device/compute.js';
import { serveEngines } from '../../src/device/threads.js';
import { checkFrequencies } from '../../src/evaluation/frequencies.js';
import { fit } from '../../src/fit/fit.js';
import { predict } from '../../src/forecast/predict.js';
import { nodePlatform } from '../../src/node/platform.js';
import { diversity } from '../../src/posterior/diversity.js';
import { forEachResult, jobEngine } from '../../src/posterior/jobs.js';
import { serve } from '../../src/report/worker.js';
import { simulate } from '../../src/simulation/simulate.js';

const portOf = (port) => ({
  post: (message) => port.postMessage(message),
  listen: (onMessage) => port.on('message', onMessage),
  close: () => port.close(),
});

/** Every item then seems to take a second, so all but the first go to the workers. */
function useWorkers(serving) {
  const seen = { requests: 0, closed: 0 };
  let clock = 0;
  vi.spyOn(performance, 'now').mockImplementation(() => (clock += 1000));
  setPlatform({
    ...nodePlatform,
    startWorker() {
      const { port1, port2 } = new MessageChannel();
      port2.on('message', () => seen.requests++).on('close', () => seen.closed++);
      serving(portOf(port2));
      return portOf(port1);
    },
  });
  return seen;
}

afterEach(() => {
  vi.restoreAllMocks();
  setPlatform(nodePlatform);
});

const { study } = await simulate({ detection: 'cell', habitats: 2, groups: 4, theta0: 8, seed: 2 });
const short = { backend: 'cpu', chains: 2, warmup: 10, draws: 4 } as const;

it.each([
  ['cell', 'habitat'],
  ['none', 'none'],
] as const)('gives the same results on any threads, with %s and %s', async (detection, habitat) => {
  const run = await fit(study, { ...short, detection, habitat });
  const all = async (threads) => [
    await diversity(run, { backend: 'cpu', draws: 42, threads }),
    await predict(run, { threads, moreSamples: [2], addedExposure: ({ draw }) => [draw, 1, 2, 1] }),
    await checkFrequencies(run, { threads }),
  ];
  const seen = useWorkers(serve);
  const alone = await all(1);
  expect(seen.requests).toBe(0);
  expect(await all(3)).toEqual(alone);
  expect(seen.requests).toBeGreaterThan(60);
});

const doubling = {
  name: 'doubling',
  open: () => (item) => {
    if (item < 0) throw new InputError('It is negative.');
    return 2 * item;
  },
};

async function doubled(items, options = {}) {
  const results = [];
  const work = { run: { kept: [] }, setup: {}, items, stage: 'Doubling' };
  await forEachResult(doubling, work, { threads: 2, ...options }, (x) => void results.push(x));
  return results;
}

it('does the work of a worker that fails, and keeps the class of an error', async () => {
  useWorkers((port) =>
    serveEngines(port, { jobs: () => jobEngine(() => Promise.reject(new Error('No memory'))) }),
  );
  expect(await doubled([1, 2, 3, 4, 5, 6, 7])).toEqual([2, 4, 6, 8, 10, 12, 14]);
  useWorkers((port) => serveEngines(port, { jobs: () => jobEngine(async () => doubling) }));
  await expect(doubled([1, 2, 3, -4, 5])).rejects.toBeInstanceOf(InputError);
});

it('ends its workers when it is aborted', async () => {
  const seen = useWorkers((port) =>
    serveEngines(port, { jobs: () => jobEngine(async () => doubling) }),
  );
  const control = new AbortController();
  const onProgress = ({ done }) => done === 3 && control.abort();
  const items = [...Array(20).keys()];
  await expect(doubled(items, { signal: control.signal, onProgress })).rejects.toThrow('abort');
  await vi.waitFor(() => expect(seen.closed).toBe(2));
});
