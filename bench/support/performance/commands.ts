// Runs a build's command in a process of its own, and tells where its time went.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Missing, type Context } from './context.js';

export const PLAIN_MODEL = { detection: 'none', habitat: 'none' } as const;
export const PLAIN_FLAGS = ['--detection', 'none', '--habitat', 'none'];

export function onDevice({ gpu }: Context): string[] {
  return ['--backend', 'gpu', ...(gpu.adapter ? ['--adapter', gpu.adapter] : [])];
}

/** In seconds. The threads' shares are known only on Linux, and are NaN elsewhere. */
export interface Timing {
  wall: number;
  processor: number;
  mainThread: number;
  /** The threads of llvmpipe, which stand in for a device. */
  device: number;
  megabytes: number;
  /** Warm-up and sampling. */
  fit: number;
  draws: number;
  converged: boolean;
}

/**
 * Loaded before the command. Fields 14 and 15 of a thread's stat are its times, in hundredths of a
 * second. A device's threads end with it, so they are watched all along. llvmpipe names those that
 * draw, and then starts as many unnamed ones that compute.
 */
const REPORTER = `
import { existsSync, readdirSync, readFileSync, writeSync } from 'node:fs';
import { isMainThread } from 'node:worker_threads';
const threads = new Map();
function look() {
  for (const id of existsSync('/proc/self/task') ? readdirSync('/proc/self/task') : []) {
    try {
      const [, name, rest] = /\\((.*)\\) (.*)/.exec(readFileSync('/proc/self/task/' + id + '/stat', 'utf8'));
      const fields = rest.split(' ').map(Number);
      threads.set(Number(id), { name, seconds: (fields[11] + fields[12]) / 100 });
    } catch {
      // The thread has just ended.
    }
  }
}
function report() {
  look();
  const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
  let [device, due] = [0, 0];
  for (const [, { name, seconds }] of [...threads].sort(([a], [b]) => a - b)) {
    if (name.startsWith('llvmpipe')) due++;
    else if (due > 0) [device, due] = [device + seconds, due - 1];
  }
  const main = threads.get(process.pid)?.seconds ?? NaN;
  writeSync(3, [(userCPUTime + systemCPUTime) / 1e6, main, device || NaN, maxRSS / 1024].join(' '));
}
if (isMainThread) {
  setInterval(look, 200).unref();
  process.on('exit', report);
}`;

/** `checkout` holds dist/cli.js. The words are those of `fit` or `analyze`, without --out. */
export function timeCommand(checkout: string, words: string[]): Timing {
  const cli = join(checkout, 'dist', 'cli.js');
  if (!existsSync(cli)) throw new Missing(`needs ${cli}`);
  const scratch = mkdtempSync(join(tmpdir(), 'phibp-bench-'));
  try {
    const out = join(scratch, 'run');
    const reporter = `data:text/javascript,${encodeURIComponent(REPORTER)}`;
    const began = performance.now();
    const { status, output } = spawnSync(
      process.execPath,
      ['--import', reporter, cli, ...words, '--out', out],
      {
        stdio: ['ignore', 'ignore', 'pipe', 'pipe'],
        encoding: 'utf8',
      },
    );
    const wall = (performance.now() - began) / 1000;
    if (status !== 0) throw new Error(`${words.join(' ')} failed: ${output[2]}`);
    const [processor, mainThread, device, megabytes] = String(output[3]).split(' ').map(Number);
    const run = JSON.parse(readFileSync(join(out, 'run.json'), 'utf8')) as {
      seconds: { warmup: number; sampling: number };
      drawsPerChain: number;
      converged: boolean;
    };
    const fit = run.seconds.warmup + run.seconds.sampling;
    return {
      wall,
      processor,
      mainThread,
      device,
      megabytes,
      fit,
      draws: run.drawsPerChain,
      converged: run.converged,
    };
  } finally {
    rmSync(scratch, { recursive: true });
  }
}
