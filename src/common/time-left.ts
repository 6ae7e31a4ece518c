import type { Progress } from './progress.js';

/** A pace measured over less time than this is mostly start-up. */
const SETTLING_SECONDS = 0.5;

/** `0.4 s`, `12 s`, `3 min 20 s`, `2 h 5 min`. */
export function formatDuration(seconds: number): string {
  if (seconds < 9.95) return `${seconds.toFixed(1)} s`;
  const whole = Math.round(seconds);
  if (whole < 60) return `${whole} s`;
  if (whole < 3600) return `${Math.floor(whole / 60)} min ${whole % 60} s`;
  const minutes = Math.round(whole / 60);
  return `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** Makes a function that is given each report of a task and says how many seconds its stage has left. */
export function timeLeft(
  clock = () => performance.now() / 1000,
): (progress: Progress) => number | undefined {
  let first: (Progress & { time: number }) | undefined;
  return (progress) => {
    const time = clock();
    if (first?.stage !== progress.stage || progress.done < first.done)
      first = { ...progress, time };
    const done = progress.done - first.done;
    const elapsed = time - first.time;
    if (done === 0 || elapsed < SETTLING_SECONDS) return undefined;
    return (Math.max(0, progress.total - progress.done) * elapsed) / done;
  };
}
