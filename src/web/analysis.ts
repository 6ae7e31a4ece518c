// Runs in the worker: from a study to a report and a zipped run.
import { browserPlatform } from '../device/browser.js';
import { setPlatform } from '../device/compute.js';
import type { Progress } from '../common/progress.js';
import { describeChoices } from '../fit/auto/layers.js';
import { analyze } from '../report/analyze.js';
import { analysisFiles } from '../report/files.js';
import { describeRun } from '../store/describe.js';
import type { Study } from '../table/types.js';
import { timeLeft } from '../common/time-left.js';
import { zipFolder } from './archive.js';
import { LiveTraces } from './live-traces.js';
import { portOf } from './port.js';
import { contentsOf } from './uploads.js';
import type { Choices, Outcome, Update } from './messages.js';

const MILLISECONDS_BETWEEN_UPDATES = 300;

/** A device that fails its self-check is passed over in every later analysis too. */
const deviceWarnings: string[] = [];

setPlatform({
  ...browserPlatform,
  warn: (warning) => deviceWarnings.push(warning),
  cores: navigator.hardwareConcurrency,
  startWorker() {
    const worker = new Worker(new URL('./cpu-worker.ts', import.meta.url), { type: 'module' });
    return portOf(worker, () => worker.terminate());
  },
});

/** Passes on every new stage, and otherwise no more than a page needs. */
function throttled(live: LiveTraces, show: (update: Update) => void): (now: Progress) => void {
  const estimate = timeLeft();
  let last = { stage: '', time: 0 };
  return (progress) => {
    const secondsLeft = estimate(progress);
    const time = performance.now();
    if (progress.stage === last.stage && time < last.time + MILLISECONDS_BETWEEN_UPDATES) return;
    last = { stage: progress.stage, time };
    show({ ...progress, secondsLeft, traces: live.traces });
  };
}

/** `gut-phibp` for gut.tsv.gz: a name that is safe in any file system. */
function runName({ source }: Study): string {
  const stem = source.name.replace(/(\.\w{2,6})?(\.gz)?$/, '').slice(0, 80);
  return [...(stem.match(/[\p{L}\p{N}_]+/gu) ?? []), 'phibp'].join('-');
}

export async function analyse(
  study: Study,
  choices: Choices,
  show: (update: Update) => void,
): Promise<Outcome> {
  const live = new LiveTraces();
  const analysis = await analyze(study, {
    ...choices,
    tree: choices.tree && (await contentsOf(choices.tree)),
    onIteration: (iteration) => live.add(iteration),
    onProgress: throttled(live, show),
  });
  const { run, report, failures } = analysis;
  const name = runName(study);
  const [fitted, ran, verdict] = describeRun(run);
  return {
    name,
    summary: [
      `${study.source.name}: ${fitted}`,
      ...describeChoices(run.settings),
      ran,
      verdict,
      ...deviceWarnings,
      ...failures,
    ],
    sound: run.converged && failures.length === 0,
    report,
    archive: zipFolder(name, analysisFiles(analysis)),
  };
}
