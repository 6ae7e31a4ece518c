import type { Adapter } from './adapter.js';

/** One end of a channel to a worker that runs src/sampler/marginal/kernels/cpu/worker.ts. */
export interface WorkerPort {
  post(message: unknown): void;
  listen(onMessage: (message: unknown) => void, onError: (error: Error) => void): void;
  close(): void;
}

/** What differs between Node and a browser. */
export interface Platform {
  /** In the order of preference among adapters of one kind. */
  adapters(): AsyncIterable<Adapter>;
  /** How to get an adapter when there is none. */
  advice(): Promise<string>;
  cores: number;
  /** Bytes that a run may use, where the platform can tell. */
  availableMemory?: () => number;
  startWorker?: () => WorkerPort;
}
