import type { Adapter } from './adapter.js';
import type { Gpu } from './gpu.js';

/** One end of a channel to a worker that runs src/report/worker.ts. */
export interface WorkerPort {
  post(message: unknown): void;
  listen(onMessage: (message: unknown) => void, onError: (error: Error) => void): void;
  close(): void;
  /** Whether the worker keeps the process from ending, where it can. */
  keepAlive?(keeps: boolean): void;
}

/** Where kernels run. */
export type Compute =
  | { kind: 'gpu'; gpu: Gpu }
  | {
      kind: 'cpu';
      threads: number;
      startWorker?: () => WorkerPort;
      /** Why the CPU stands in for a device that `auto` would have taken. */
      warning?: string;
    };

/** What differs between Node and a browser. */
export interface Platform {
  /** In the order of preference among adapters of one kind. */
  adapters(): AsyncIterable<Adapter>;
  /** How to get an adapter when there is none. */
  advice(): Promise<string>;
  /** Why no adapter can be sought at all, if that is so. */
  obstacle?: () => Promise<string | undefined>;
  /** Tells the user at once. */
  warn?: (warning: string) => void;
  cores: number;
  /** Bytes that a run may use, where the platform can tell. */
  availableMemory?: () => number;
  startWorker?: () => WorkerPort;
}
