import type { Compute } from '../../../device/compute.js';
import { createCpuBatches } from '../../marginal/kernels/cpu/batches.js';
import type { Batches } from '../../marginal/kernels/engine.js';
import type { SamplerSetup } from '../../types.js';
import { createLayeredCpuEngine } from './cpu/engine.js';
import type { LayeredEngine } from './engine.js';
import { createLayeredGpuBatches } from './gpu/engine.js';
import type { LayeredLayout } from './layout.js';

export function createLayeredBatches(
  layout: LayeredLayout,
  { seed, chainIds }: Pick<SamplerSetup, 'seed' | 'chainIds'>,
  compute: Compute,
): Promise<Batches<LayeredEngine>> {
  if (compute.kind === 'gpu') return createLayeredGpuBatches(compute.gpu, layout, seed, chainIds);
  const cells = layout.cells.bySpecies.count.length;
  const work = { name: 'layered', create: createLayeredCpuEngine, layout, cells };
  return createCpuBatches(compute, work, seed, chainIds);
}
