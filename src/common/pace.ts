import type { TaskOptions } from './progress.js';

const PAUSE_MILLISECONDS = 100;

/** Gives a function that reports progress, lets other events in now and then, and obeys an abort. */
export function pacer({ onProgress, signal }: TaskOptions, stage: string, total: number) {
  let nextPause = performance.now() + PAUSE_MILLISECONDS;
  return async (done: number): Promise<void> => {
    onProgress?.({ stage, done, total });
    if (performance.now() >= nextPause) {
      await new Promise((resolve) => setTimeout(resolve));
      nextPause = performance.now() + PAUSE_MILLISECONDS;
    }
    signal?.throwIfAborted();
  };
}
