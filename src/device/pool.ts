// Workers wait a little after their work, since the next step of an analysis would start them again.
import type { WorkerPort } from './platform.js';
import { remoteEngine } from './threads.js';

const IDLE_MILLISECONDS = 2000;

export interface Borrowed<E> {
  engine: Promise<E>;
  /** Keeps the worker from being used again. */
  spoil(): void;
  giveBack(): void;
}

interface Idle {
  name: string;
  start: () => WorkerPort;
  port: WorkerPort;
  engine: Promise<unknown>;
  timer?: ReturnType<typeof setTimeout>;
}

const idle = new Set<Idle>();

function hire(name: string, start: () => WorkerPort): Idle {
  const known = [...idle].find((worker) => worker.name === name && worker.start === start);
  if (!known) {
    const port = start();
    return { name, start, port, engine: remoteEngine(port, name, []) };
  }
  idle.delete(known);
  clearTimeout(known.timer);
  known.port.keepAlive?.(true);
  return known;
}

/** Workers that each run the engine `name`. An idle one keeps no process from ending. */
export function borrowWorkers<E>(
  name: string,
  start: () => WorkerPort,
  count: number,
): Borrowed<E>[] {
  return Array.from({ length: count }, () => {
    const worker = hire(name, start);
    let spoilt = false;
    const dismiss = () => {
      idle.delete(worker);
      worker.port.close();
    };
    return {
      engine: worker.engine as Promise<E>,
      spoil: () => void (spoilt = true),
      giveBack() {
        if (spoilt) return dismiss();
        idle.add(worker);
        worker.port.keepAlive?.(false);
        worker.timer = setTimeout(dismiss, IDLE_MILLISECONDS);
        // A browser's timer is a number.
        (worker.timer as { unref?: () => void }).unref?.();
      },
    };
  });
}
