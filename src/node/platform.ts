import { existsSync } from 'node:fs';
import { availableParallelism, totalmem } from 'node:os';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { adapterAdvice, adapterObstacle, nodeAdapters } from './adapters.js';
import type { Platform, WorkerPort } from '../device/platform.js';

/** Beside this module in a build; the sources have only its TypeScript, which Node cannot start. */
const WORKER = join(import.meta.dirname, 'cpu-worker.js');

function startWorker(): WorkerPort {
  // Flags of the parent, such as --input-type, would stop a worker from starting.
  const worker = new Worker(WORKER, { execArgv: [] });
  return {
    post: (message) => worker.postMessage(message),
    listen: (onMessage, onError) => void worker.on('message', onMessage).on('error', onError),
    close: () => void worker.terminate(),
    keepAlive: (keeps) => (keeps ? worker.ref() : worker.unref()),
  };
}

export const nodePlatform: Platform = {
  adapters: nodeAdapters,
  advice: adapterAdvice,
  obstacle: adapterObstacle,
  warn: (warning) => process.emitWarning(warning),
  cores: availableParallelism(),
  // A container or a cluster job may be allowed less than the machine has.
  availableMemory: () => Math.min(totalmem(), process.constrainedMemory() || Infinity),
  startWorker: existsSync(WORKER) ? startWorker : undefined,
};
