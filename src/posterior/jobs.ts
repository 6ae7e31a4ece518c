// Work on a run that falls into independent items, such as its draws. It moves to worker threads
// once it proves long enough to pay for them. An item's result is the same wherever it is made.
import { pacer } from '../common/pace.js';
import type { TaskOptions } from '../common/progress.js';
import { workerSupply } from '../device/compute.js';
import { borrowWorkers, type Borrowed } from '../device/pool.js';
import type { Run } from '../run/types.js';

/** Setups, items and results are plain data, since they are copied between threads. */
export interface Job<Setup, Item, Result> {
  /** By which src/report/worker.ts knows it. */
  name: string;
  /** In a worker, the run has no chains and its kept draws no rates: items bring their own. */
  open(run: Run, setup: Setup): (item: Item) => Result;
}

export interface JobOptions extends TaskOptions {
  /** The most worker threads; the results do not depend on it. */
  threads?: number;
}

/** Milliseconds: of work before its length is judged, the least that is left to threads, and of one message's work. */
const PACE = { trial: 40, worthwhile: 400, message: 20 };

/** Messages that each worker is given ahead, so that it never waits. */
const AHEAD = 2;

/** What a worker offers. */
export interface JobEngine {
  open(request: { name: string; run: Run; setup: unknown }): Promise<void>;
  work(items: unknown[]): Promise<unknown[]>;
}

export function jobEngine(find: (name: string) => Promise<Job<never, never, unknown>>): JobEngine {
  let work: (item: never) => unknown;
  return {
    async open({ name, run, setup }) {
      work = (await find(name)).open(run, setup as never);
    },
    work: async (items) => items.map((item) => work(item as never)),
  };
}

function lighten(run: Run): Run {
  const none = new Float32Array();
  const kept = run.kept.map(({ chain, draw, hyperparameters }) => {
    return { chain, draw, hyperparameters, logRates: none };
  });
  return { ...run, kept, draws: [], summary: [], ending: undefined };
}

async function* onWorkers<Item, Result>(
  workers: Borrowed<JobEngine>[],
  opening: Parameters<JobEngine['open']>[0],
  batches: Item[][],
  here: (item: Item) => Result,
): AsyncGenerator<Result> {
  const opened = workers.map(({ engine }) =>
    engine.then(async (own) => (await own.open(opening), own)),
  );
  // What fails in a worker is done again here, where an error keeps its class.
  const start = (i: number) =>
    opened[i % opened.length].then((engine) => engine.work(batches[i])).catch(() => undefined);
  const pending = batches.slice(0, AHEAD * workers.length).map((_, i) => start(i));
  for (let i = 0, next = pending.length; i < batches.length; i++) {
    const results = (await pending.shift()) as Result[] | undefined;
    if (next < batches.length) pending.push(start(next++));
    if (!results) workers[i % workers.length].spoil();
    yield* results ?? batches[i].map(here);
  }
}

/** The results, in the order of the items. */
async function* resultsOf<Setup, Item, Result>(
  job: Job<Setup, Item, Result>,
  run: Run,
  setup: Setup,
  items: readonly Item[],
  { threads }: JobOptions,
): AsyncGenerator<Result> {
  const here = job.open(run, setup);
  const supply = workerSupply(threads);
  let [done, spent] = [0, 0];
  const isLong = () =>
    spent > PACE.trial && (spent / done) * (items.length - done) > PACE.worthwhile;
  while (done < items.length && !(supply && items.length - done > 1 && isLong())) {
    const began = performance.now();
    const result = here(items[done++]);
    spent += performance.now() - began;
    yield result;
  }
  if (!supply || done === items.length) return;

  const size = Math.ceil((PACE.message * done) / spent);
  const batches = Array.from({ length: Math.ceil((items.length - done) / size) }, (_, i) =>
    items.slice(done + i * size, done + (i + 1) * size),
  );
  const workers = borrowWorkers<JobEngine>(
    'jobs',
    supply.start,
    Math.min(supply.threads, batches.length),
  );
  let finished = false;
  try {
    yield* onWorkers(workers, { name: job.name, run: lighten(run), setup }, batches, here);
    finished = true;
  } finally {
    for (const worker of workers) {
      if (!finished) worker.spoil();
      worker.giveBack();
    }
  }
}

/** Hands each result to `use` in order, with progress under the name of `stage`. */
export async function forEachResult<Setup, Item, Result>(
  job: Job<Setup, Item, Result>,
  work: { run: Run; setup: Setup; items: readonly Item[]; stage: string },
  options: JobOptions,
  use: (result: Result, index: number) => void | Promise<void>,
): Promise<void> {
  const pace = pacer(options, work.stage, work.items.length);
  let index = 0;
  await pace(index);
  for await (const result of resultsOf(job, work.run, work.setup, work.items, options)) {
    await use(result, index);
    await pace(++index);
  }
}
