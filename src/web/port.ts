import type { WorkerPort } from '../device/platform.js';

/** Either end of the channel to a worker: the `Worker` object, or the worker's own global scope. */
export function portOf(end: Worker, close: () => void): WorkerPort {
  return {
    post: (message) => end.postMessage(message),
    listen(onMessage, onError) {
      end.addEventListener('message', ({ data }) => onMessage(data));
      end.addEventListener('error', ({ message }) =>
        onError(new Error(message ?? 'A worker did not start.')),
      );
    },
    close,
  };
}
