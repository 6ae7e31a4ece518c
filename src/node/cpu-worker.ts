// The entry point of a worker thread.
import { parentPort } from 'node:worker_threads';
import { serve } from '../report/worker.js';

const port = parentPort;
if (!port) throw new Error('This file runs only as a worker thread.');

serve({
  post: (message) => port.postMessage(message),
  listen: (onMessage, onError) => port.on('message', onMessage).on('messageerror', onError),
  close: () => port.close(),
});
