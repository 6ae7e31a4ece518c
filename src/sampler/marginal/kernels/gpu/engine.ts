import { GUIDE, SCORE, type Batches, type Engine, type StepRequest } from '../engine.js';
import type { Layout } from '../layout.js';
import type { Gpu } from '../../../../device/gpu.js';
import { chainReader } from './gather.js';
import { Passes } from './passes.js';
import { groupSpans, longSpeciesSpans, speciesTiles } from './spans.js';
import { DeviceTable } from './table.js';
import { Buffers } from './buffers.js';
import { planBatches, run, VEC4 } from './batches.js';

async function createEngine(
  gpu: Gpu,
  buffers: Buffers,
  passes: Passes,
  table: DeviceTable,
  seed: number,
  chains: number,
): Promise<Omit<Engine, 'tune'>> {
  const { species, groups } = table.layout;
  const [update, renew, probe, tryOut, propose] = await Promise.all([
    passes.updateSpecies(),
    passes.renew(),
    passes.scoreGroups('probes'),
    passes.scoreGroups('trials'),
    passes.scoreGroups('proposals'),
  ]);
  const begin = ({ iteration, walks }: StepRequest) =>
    gpu.write(
      passes.batch,
      Uint32Array.of(seed, iteration, chains, groups, Number(walks), table.totals.lastRows),
    );

  return {
    async updateSpecies(request) {
      begin(request);
      gpu.write(passes.globals, request.globals);
      gpu.write(passes.points, request.points);
      return run(gpu, update, { buffer: passes.totals });
    },

    async scoreGroups(request) {
      const { renewal, points, trials } = request;
      begin(request);
      gpu.write(passes.points, points);
      if (renewal) gpu.write(passes.renewal, renewal);
      if (trials) gpu.write(passes.trials, trials);
      const score = trials ? tryOut : [...(table.probing ? probe : []), ...propose];
      return run(gpu, [...(renewal ? renew : []), ...score], { buffer: passes.scores });
    },

    readRates: await chainReader(gpu, buffers, passes.logRates, { items: species, chains }),

    async writeRates(rates) {
      const all = new Float32Array(species * chains);
      rates.forEach((ofChain, chain) => {
        for (let l = 0; l < species; l++) all[l * chains + chain] = ofChain[l];
      });
      gpu.write(passes.logRates, all);
    },
  };
}

export async function createGpuBatches(
  gpu: Gpu,
  layout: Layout,
  seed: number,
  chainIds: readonly number[],
): Promise<Batches> {
  const partials = Math.max(
    groupSpans(layout).spans.length,
    longSpeciesSpans(layout).spans.length,
    layout.groups + speciesTiles(layout).length,
  );
  const { plan, cellsPerPiece } = planBatches(
    gpu,
    chainIds.length,
    Math.max(4 * layout.species, 4 * SCORE.stride * layout.groups, VEC4 * partials),
    Math.max(8 * layout.species, 4 * GUIDE.stride * layout.groups),
  );
  const buffers = new Buffers(gpu);
  try {
    const table = new DeviceTable(gpu, buffers, layout, cellsPerPiece, chainIds.length);
    const batches = [];
    for (const { first, size } of plan) {
      const passes = new Passes(gpu, buffers, table, chainIds.slice(first, first + size));
      const engine: Engine = {
        ...(await createEngine(gpu, buffers, passes, table, seed, size)),
        // The table is shared, so the first batch tunes it for all.
        tune: async (tuning) => (first === 0 ? table.tune(tuning) : undefined),
      };
      batches.push({ first, size, engine });
    }
    return { batches, dispose: () => buffers.destroy() };
  } catch (error) {
    buffers.destroy();
    throw error;
  }
}
