import type { Compute } from '../../../../device/compute.js';
import { splitChains, type Batches } from '../engine.js';
import type { WorkerPort } from '../../../../device/platform.js';
import { remoteEngine } from '../../../../device/threads.js';

type CpuCompute = Extract<Compute, { kind: 'cpu' }>;

/** Cells × chains below which a thread's messages cost more than it saves. */
const WORK_PER_THREAD = 4000;

export function threadsFor(cells: number, chains: number, compute: CpuCompute): number {
  const worthwhile = Math.floor((cells * chains) / WORK_PER_THREAD);
  return compute.startWorker ? Math.max(1, Math.min(compute.threads, chains, worthwhile)) : 1;
}

interface CpuWork<L, E> {
  /** The name by which src/report/worker.ts knows `create`. */
  name: string;
  create(layout: L, seed: number, chainIds: readonly number[]): E;
  layout: L;
  cells: number;
}

/** One batch per thread. A chain's draws do not depend on the thread that makes them. */
export async function createCpuBatches<L, E>(
  compute: CpuCompute,
  { name, create, layout, cells }: CpuWork<L, E>,
  seed: number,
  chainIds: readonly number[],
): Promise<Batches<E>> {
  const threads = threadsFor(cells, chainIds.length, compute);
  const ports: WorkerPort[] = [];
  const dispose = () => ports.forEach((port) => port.close());
  const batches = splitChains(chainIds.length, threads).map(async ({ first, size }) => {
    const ids = chainIds.slice(first, first + size);
    const port = threads > 1 ? compute.startWorker?.() : undefined;
    if (!port) return { first, size, engine: create(layout, seed, ids) };
    ports.push(port);
    return { first, size, engine: await remoteEngine<E>(port, name, [layout, seed, ids]) };
  });
  try {
    return { batches: await Promise.all(batches), dispose };
  } catch (error) {
    dispose();
    throw error;
  }
}
