// All that a worker thread can be asked to do. It loads only what it is asked for.
import type { WorkerPort } from '../device/platform.js';
import { serveEngines } from '../device/threads.js';
import { jobEngine, type Job } from '../posterior/jobs.js';
import { createLayeredCpuEngine } from '../sampler/layered/kernels/cpu/engine.js';
import { createCpuEngine } from '../sampler/marginal/kernels/cpu/engine.js';

const JOBS: Record<string, () => Promise<Job<never, never, unknown>>> = {
  'local rates': async () => (await import('../posterior/rate-draws.js')).hostDrawJob,
  forecast: async () => (await import('../forecast/draw-job.js')).forecastJob,
  entropy: async () => (await import('../forecast/entropy-forecasts.js')).entropyJob,
  replicate: async () => (await import('../evaluation/frequencies.js')).replicateJob,
};

/** Runs one of the engines for the thread at the other end. */
export function serve(port: WorkerPort): void {
  serveEngines(port, {
    marginal: createCpuEngine,
    layered: createLayeredCpuEngine,
    jobs: () => jobEngine((name) => JOBS[name]()),
  });
}
