import gatherChains from '../../../../../shaders/sampler/marginal/gather-chains.wgsl?raw';
import type { Gpu } from '../../../../device/gpu.js';
import type { Buffers } from './buffers.js';

/**
 * Reads single chains of an f32 array over items and chains, and copies no others to the host.
 * Where an entry has `width` numbers, it reads one `component` of them.
 */
export async function chainReader(
  gpu: Gpu,
  buffers: Buffers,
  source: GPUBuffer,
  { items, chains, width = 1 }: { items: number; chains: number; width?: number },
): Promise<(wanted: readonly number[], component?: number) => Promise<Float32Array[]>> {
  const sizes = buffers.uniform('gather', 16);
  const list = buffers.storage('wanted chains', 4 * chains);
  const gathered = buffers.storage('gathered chains', 4 * items * chains);
  const pipeline = await gpu.kernel('marginal gather chains', [gatherChains]);
  const gather = gpu.bind(pipeline, [sizes, list, source, gathered], 0);

  return async (wanted, component = 0) => {
    const invocations = items * wanted.length;
    gpu.write(sizes, Uint32Array.of(items, width * chains, wanted.length));
    gpu.write(
      list,
      Uint32Array.from(wanted, (chain) => width * chain + component),
    );
    const bytes = await gpu.submitAndRead([{ ...gather, invocations }], {
      buffer: gathered,
      bytes: 4 * invocations,
    });
    return wanted.map((_, place) => new Float32Array(bytes, 4 * items * place, items));
  };
}
