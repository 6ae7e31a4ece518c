import type { Engine } from '../engine.js';
import { createCpuEngine } from './engine.js';
import type { WorkerPort } from '../../../../device/platform.js';

export type Request =
  | { method: 'create'; argument: Parameters<typeof createCpuEngine> }
  | { method: keyof Engine; argument: unknown };

export type Reply = { result: unknown } | { error: string };

/** Runs a CPU engine for the thread at the other end, answering its requests in order. */
export function serve(port: WorkerPort): void {
  let engine: Engine;
  async function answer(request: Request): Promise<unknown> {
    if (request.method !== 'create') return engine[request.method](request.argument as never);
    engine = createCpuEngine(...request.argument);
    return undefined;
  }
  const reply = (message: Reply) => port.post(message);
  port.listen(
    (request) =>
      answer(request as Request).then(
        (result) => reply({ result }),
        (error: unknown) => reply({ error: String(error) }),
      ),
    (error) => reply({ error: error.message }),
  );
}
