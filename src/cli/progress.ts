import type { Progress, TaskOptions } from '../common/progress.js';
import { printable } from '../common/wording.js';
import { formatDuration, timeLeft } from '../common/time-left.js';

/** Seconds between plain lines: the first wait, and the longest that it grows to. */
const FIRST_WAIT = 2;
const LONGEST_WAIT = 60;

interface Display {
  show(progress: Progress, secondsLeft?: number): void;
  close(): void;
}

function describe({ done, total }: Progress, secondsLeft?: number): string {
  const count = `${Math.round(done)}/${Math.round(total)}`;
  if (secondsLeft === undefined || done >= total) return count;
  return `${count}, about ${formatDuration(Math.ceil(secondsLeft)).replace('.0', '')} left`;
}

async function terminalBar(): Promise<Display> {
  const { SingleBar } = (await import('cli-progress')).default;
  const bar = new SingleBar({
    format: '{stage} {bar} {status}',
    barsize: 24,
    barCompleteChar: '█',
    barIncompleteChar: '░',
    clearOnComplete: true,
    // Cut long lines, and leave the terminal's modes alone: a killed process could not restore them.
    linewrap: true,
    gracefulExit: false,
  });
  let started = false;
  return {
    show(progress, secondsLeft) {
      const text = { stage: printable(progress.stage), status: describe(progress, secondsLeft) };
      if (!started) bar.start(progress.total, progress.done, text);
      started = true;
      bar.setTotal(progress.total);
      bar.update(progress.done, text);
    },
    close: () => bar.stop(),
  };
}

/** For logs: a line when a stage begins, and then ever more rarely. */
function plainLines(): Display {
  let stage: string | undefined;
  let wait = FIRST_WAIT;
  let next = 0;
  return {
    show(progress, secondsLeft) {
      const time = performance.now() / 1000;
      if (progress.stage === stage && time < next) return;
      wait = progress.stage === stage ? Math.min(2 * wait, LONGEST_WAIT) : FIRST_WAIT;
      next = time + wait;
      stage = progress.stage;
      process.stderr.write(`${printable(stage)}: ${describe(progress, secondsLeft)}\n`);
    },
    close: () => undefined,
  };
}

/** Runs a task with its progress on standard error: a bar on a terminal, plain lines elsewhere. */
export async function withProgress<T>(work: (task: TaskOptions) => Promise<T> | T): Promise<T> {
  const interactive = process.stderr.isTTY && process.env.TERM !== 'dumb';
  const display = interactive ? await terminalBar() : plainLines();
  const estimate = timeLeft();
  try {
    return await work({ onProgress: (progress) => display.show(progress, estimate(progress)) });
  } finally {
    display.close();
  }
}
