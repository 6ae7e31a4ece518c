import type { Compute } from '../../../../device/compute.js';
import { splitChains, type Batches, type Engine } from '../engine.js';
import type { Layout } from '../layout.js';
import type { Reply, Request } from './worker.js';
import { createCpuEngine } from './engine.js';
import type { WorkerPort } from '../../../../device/platform.js';

type CpuCompute = Extract<Compute, { kind: 'cpu' }>;

/** Cells × chains below which a thread's messages cost more than it saves. */
const WORK_PER_THREAD = 4000;

export function threadsFor(cells: number, chains: number, compute: CpuCompute): number {
  const worthwhile = Math.floor((cells * chains) / WORK_PER_THREAD);
  return compute.startWorker ? Math.max(1, Math.min(compute.threads, chains, worthwhile)) : 1;
}

/** An engine whose methods run in the worker at the other end of `port`. */
async function remoteEngine(
  port: WorkerPort,
  ...argument: Parameters<typeof createCpuEngine>
): Promise<Engine> {
  const waiting: { resolve(result: unknown): void; reject(error: Error): void }[] = [];
  let failure: Error | undefined;
  const fail = (error: Error) => {
    failure = error;
    for (const call of waiting.splice(0)) call.reject(error);
  };
  port.listen((message) => {
    const reply = message as Reply;
    if ('error' in reply) fail(new Error(`A worker thread failed: ${reply.error}`));
    else waiting.shift()?.resolve(reply.result);
  }, fail);

  const call = <Result>(request: Request) =>
    new Promise<Result>((resolve, reject) => {
      if (failure) return reject(failure);
      waiting.push({ resolve, reject });
      port.post(request);
    });
  await call({ method: 'create', argument });
  return {
    tune: (argument) => call({ method: 'tune', argument }),
    updateSpecies: (argument) => call({ method: 'updateSpecies', argument }),
    scoreGroups: (argument) => call({ method: 'scoreGroups', argument }),
    readRates: (argument) => call({ method: 'readRates', argument }),
    writeRates: (argument) => call({ method: 'writeRates', argument }),
  };
}

/** One batch per thread. A chain's draws do not depend on the thread that makes them. */
export async function createCpuBatches(
  compute: CpuCompute,
  layout: Layout,
  seed: number,
  chainIds: readonly number[],
): Promise<Batches> {
  const threads = threadsFor(layout.bySpecies.count.length, chainIds.length, compute);
  const ports: WorkerPort[] = [];
  const dispose = () => ports.forEach((port) => port.close());
  const batches = splitChains(chainIds.length, threads).map(async ({ first, size }) => {
    const ids = chainIds.slice(first, first + size);
    const port = threads > 1 ? compute.startWorker?.() : undefined;
    if (!port) return { first, size, engine: createCpuEngine(layout, seed, ids) };
    ports.push(port);
    return { first, size, engine: await remoteEngine(port, layout, seed, ids) };
  });
  try {
    return { batches: await Promise.all(batches), dispose };
  } catch (error) {
    dispose();
    throw error;
  }
}
