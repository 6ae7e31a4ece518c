import type { WorkerPort } from '../device/platform.js';
import { serveEngines } from '../device/threads.js';
import { createLayeredCpuEngine } from './layered/kernels/cpu/engine.js';
import { createCpuEngine } from './marginal/kernels/cpu/engine.js';

/** Runs one of the CPU engines for the thread at the other end. */
export function serve(port: WorkerPort): void {
  serveEngines(port, { marginal: createCpuEngine, layered: createLayeredCpuEngine });
}
