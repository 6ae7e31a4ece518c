// An engine is an object whose methods take one argument and answer with a promise, so it can
// live in a worker thread as well as in this one.
import type { WorkerPort } from './platform.js';

type Request = { create: string; parameters: unknown[] } | { method: string; argument: unknown };
type Reply = { result: unknown } | { error: string };
type Methods = Record<string, (argument: unknown) => Promise<unknown>>;

/** Makes the engine `name` in the worker at the other end of `port`, and stands in for it. */
export async function remoteEngine<E>(
  port: WorkerPort,
  name: string,
  parameters: unknown[],
): Promise<E> {
  const waiting: { resolve(result: unknown): void; reject(error: Error): void }[] = [];
  let failure: Error | undefined;
  const fail = (error: Error) => {
    failure = error;
    for (const call of waiting.splice(0)) call.reject(error);
  };
  port.listen((message) => {
    const reply = message as Reply;
    if ('error' in reply) fail(new Error(`A worker thread failed: ${reply.error}`));
    else waiting.shift()?.resolve(reply.result);
  }, fail);

  const call = (request: Request) =>
    new Promise<unknown>((resolve, reject) => {
      if (failure) return reject(failure);
      waiting.push({ resolve, reject });
      port.post(request);
    });
  const methods = (await call({ create: name, parameters })) as string[];
  return Object.fromEntries(
    methods.map((method) => [method, (argument: unknown) => call({ method, argument })]),
  ) as E;
}

/** The worker's side: it answers requests in order. */
export function serveEngines(
  port: WorkerPort,
  makers: Record<string, (...parameters: never) => object>,
): void {
  let engine: Methods;
  async function answer(request: Request): Promise<unknown> {
    if ('method' in request) return engine[request.method](request.argument);
    engine = makers[request.create](...(request.parameters as never)) as Methods;
    return Object.keys(engine);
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
