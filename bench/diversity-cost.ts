// The time of `diversity` against that of the fit, and its peak memory, both with default options.
//
//   npm run study -- diversity-cost TABLE [BACKEND]     fits the table first
//   npm run study -- diversity-cost RUN [BACKEND]       takes the fit's time from the run
import { statSync } from 'node:fs';
import { setPlatform, type BackendOptions } from '../src/device/compute.js';
import { withProgress } from '../src/cli/progress.js';
import { nodePlatform } from '../src/node/platform.js';
import { readStudyFile } from '../src/node/read-study.js';
import { readRun } from '../src/node/run-folder.js';
import { diversity } from '../src/posterior/diversity.js';
import { fit } from '../src/fit/fit.js';
import { PLAIN_MODEL } from './support/performance/commands.js';

const [path, backend] = process.argv.slice(2) as [string?, BackendOptions['backend']?];
if (path === undefined) {
  console.error('Name a count table or a run.');
  process.exit(2);
}
setPlatform(nodePlatform);
const run = statSync(path).isDirectory()
  ? await readRun(path)
  : await withProgress(async (task) =>
      fit(await readStudyFile(path), { backend, ...PLAIN_MODEL, ...task }),
    );

const [began, used] = [performance.now(), process.cpuUsage()];
const { drawCount } = await withProgress((task) => diversity(run, { backend, ...task }));
const seconds = (performance.now() - began) / 1000;
const { user, system } = process.cpuUsage(used);
const fitSeconds = run.seconds.warmup + run.seconds.sampling;

console.log(`fit on ${run.adapter}: ${fitSeconds.toFixed(1)} s`);
console.log(`diversity, ${drawCount} draws: ${seconds.toFixed(1)} s`);
console.log(`processor time of diversity: ${((user + system) / 1e6).toFixed(1)} s`);
console.log(`diversity / fit: ${(seconds / fitSeconds).toFixed(2)}`);
console.log(`peak memory: ${(process.resourceUsage().maxRSS / 1024).toFixed(0)} MB`);
