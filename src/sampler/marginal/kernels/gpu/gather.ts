import gatherChains from '../../../../../shaders/sampler/marginal/gather-chains.wgsl?raw';
import type { Gpu } from '../../../../device/gpu.js';
import type { Buffers } from './table.js';

/** Reads single chains of an f32 array over items and chains, and copies no others to the host. */
export async function chainReader(
  gpu: Gpu,
  buffers: Buffers,
  source: GPUBuffer,
  { items, chains }: { items: number; chains: number },
): Promise<(wanted: readonly number[]) => Promise<Float32Array[]>> {
  const sizes = buffers.uniform('gather', 16);
  const list = buffers.storage('wanted chains', 4 * chains);
  const gathered = buffers.storage('gathered chains', 4 * items * chains);
  const pipeline = await gpu.kernel('marginal gather chains', [gatherChains]);
  const gather = gpu.bind(pipeline, [sizes, list, source, gathered], 0);

  return async (wanted) => {
    const invocations = items * wanted.length;
    gpu.write(sizes, Uint32Array.of(items, chains, wanted.length));
    gpu.write(list, Uint32Array.from(wanted));
    const bytes = await gpu.submitAndRead([{ ...gather, invocations }], gathered, 4 * invocations);
    return wanted.map((_, place) => new Float32Array(bytes, 4 * items * place, items));
  };
}
