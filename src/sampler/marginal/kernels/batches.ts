import type { Compute } from '../../../device/compute.js';
import type { SamplerSetup } from '../../types.js';
import { createCpuBatches } from './cpu/batches.js';
import { createCpuEngine } from './cpu/engine.js';
import { createGpuBatches } from './gpu/engine.js';
import type { Layout } from './layout.js';

export function createBatches(
  layout: Layout,
  { seed, chainIds }: Pick<SamplerSetup, 'seed' | 'chainIds'>,
  compute: Compute,
) {
  if (compute.kind === 'gpu') return createGpuBatches(compute.gpu, layout, seed, chainIds);
  const work = {
    name: 'marginal',
    create: createCpuEngine,
    layout,
    cells: layout.bySpecies.count.length,
  };
  return createCpuBatches(compute, work, seed, chainIds);
}
