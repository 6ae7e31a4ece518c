// No driver is trusted: before a device's first draw, the kernels that a computation needs work
// on a tiny fixed input, and so do their CPU twins.
import type { Gpu } from './gpu.js';
import type { Compute } from './platform.js';

/** Numbers that both back ends must give alike. */
export interface Reading {
  name: string;
  values: ArrayLike<number>;
  /** The gap allowed is `absolute` + `relative` × the twin's value: room for WGSL's worst rounding. */
  absolute: number;
  relative?: number;
  /** How many values may differ because rounding tipped a random decision. */
  tipped?: number;
}

/** A fixed exercise for some kernels. `devices --check` must list it too. */
export interface KernelCheck {
  /** Tells it from all other checks, in the user's words. */
  name: string;
  run(compute: Compute): Promise<Reading[]>;
}

function mismatch(device: Reading, twin: Reading): string | undefined {
  const { name, values, absolute, relative = 0, tipped = 0 } = twin;
  const gap = (i: number) => Math.abs(device.values[i] - values[i]);
  const wrong = Array.from(values, (_, i) => i).filter(
    (i) => !(gap(i) <= absolute + relative * Math.abs(values[i])),
  );
  if (wrong.length <= tipped) return undefined;
  const worst = wrong.reduce((a, b) => (gap(b) > gap(a) ? b : a));
  const [found, right] = [device.values[worst], values[worst]].map((x) => x?.toPrecision(5));
  return `${wrong.length} of ${values.length} ${name} are wrong, such as ${found} for ${right}`;
}

async function runOnBoth(gpu: Gpu, check: KernelCheck): Promise<void> {
  const device = await check.run({ kind: 'gpu', gpu });
  const twin = await check.run({ kind: 'cpu', threads: 1 });
  const problem = twin.map((reading, i) => mismatch(device[i], reading)).find(Boolean);
  if (problem) throw new Error(`in the check of ${check.name}, ${problem}`);
}

const verdicts = new WeakMap<Gpu, Map<string, Promise<void>>>();

/** Rejects if the device fails, or differs from the twins. Each check runs once on a device. */
export function verify(gpu: Gpu, check: KernelCheck): Promise<void> {
  const known = verdicts.get(gpu) ?? new Map<string, Promise<void>>();
  const verdict = known.get(check.name) ?? runOnBoth(gpu, check);
  verdicts.set(gpu, known.set(check.name, verdict));
  return verdict;
}

/** A driver's message can run to pages, and its first line says enough. */
export function reasonOf(error: unknown): string {
  return (error instanceof Error ? error.message : String(error)).split('\n')[0];
}
