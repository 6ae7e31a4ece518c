import { InputError } from '../../../../common/errors.js';
import {
  GUIDE,
  SCORE,
  splitChains,
  type Batches,
  type Engine,
  type StepRequest,
} from '../engine.js';
import type { Layout } from '../layout.js';
import type { Gpu } from '../../../../device/gpu.js';
import { chainReader } from './gather.js';
import { Passes, VEC4, type Step } from './passes.js';
import { groupSpans, longSpeciesSpans, SPAN_WORDS, speciesTiles } from './spans.js';
import { Buffers, DeviceTable } from './table.js';

/**
 * Cells × chains in one submission. A software adapter takes some tenths of a second over its
 * share, and the slowest GPUs about as long over theirs: a watchdog allows 2 s.
 */
const WORK_PER_SUBMISSION = { software: 1 << 20, hardware: 1 << 23 };

/** Batches are multiples of this many chains, so that lanes that run together share a species. */
const LANES = { software: 8, hardware: 32 };

const MOST_CHAINS_PER_BATCH = 256;

function kindOf(gpu: Gpu) {
  return gpu.software ? 'software' : 'hardware';
}

/** Runs the steps, in as few submissions as a watchdog allows, and reads their answer. */
async function run(gpu: Gpu, steps: readonly Step[], answer: GPUBuffer): Promise<Float32Array> {
  const most = WORK_PER_SUBMISSION[kindOf(gpu)];
  let [first, work] = [0, 0];
  steps.forEach((step, i) => {
    if (i > first && work + step.work > most) {
      gpu.submit(steps.slice(first, i));
      [first, work] = [i, 0];
    }
    work += step.work;
  });
  return new Float32Array(await gpu.submitAndRead(steps.slice(first), answer));
}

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
      return run(gpu, update, passes.totals);
    },

    async scoreGroups(request) {
      const { renewal, points, trials } = request;
      begin(request);
      gpu.write(passes.points, points);
      if (renewal) gpu.write(passes.renewal, renewal);
      if (trials) gpu.write(passes.trials, trials);
      const score = trials ? tryOut : [...(table.probing ? probe : []), ...propose];
      return run(gpu, [...(renewal ? renew : []), ...score], passes.scores);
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

/** As few batches as the binding limit allows, but two on a GPU, which then never waits for the host. */
function planBatches(gpu: Gpu, layout: Layout, chains: number) {
  const { bindingBytes } = gpu.limits;
  const partials = Math.max(
    groupSpans(layout).spans.length,
    longSpeciesSpans(layout).spans.length,
    layout.groups + speciesTiles(layout).length,
  );
  const perChain = Math.max(4 * layout.species, 4 * SCORE.stride * layout.groups, VEC4 * partials);
  const needed = Math.max(perChain, 8 * layout.species, 4 * GUIDE.stride * layout.groups) + VEC4;
  if (needed > bindingBytes) {
    throw new InputError(
      `One chain of this table needs a buffer of ${needed} bytes, and ${gpu.name} allows ` +
        `${bindingBytes}. Use --backend cpu.`,
    );
  }
  const fitting = Math.min(Math.floor((bindingBytes - VEC4) / perChain), MOST_CHAINS_PER_BATCH);
  // A GPU's two batches come before full lanes: few chains mean a table that fills it anyway.
  const half = 2 ** Math.floor(Math.log2(Math.max(chains / 2, 1)));
  const lanes = gpu.software ? LANES.software : Math.min(LANES.hardware, half);
  const unit = fitting >= lanes ? lanes : 1;
  const parts = Math.ceil(chains / (fitting - (fitting % unit)));
  return splitChains(chains, gpu.software ? parts : Math.max(parts, 2), unit);
}

export async function createGpuBatches(
  gpu: Gpu,
  layout: Layout,
  seed: number,
  chainIds: readonly number[],
): Promise<Batches> {
  const plan = planBatches(gpu, layout, chainIds.length);
  const cellsPerPiece = Math.min(
    WORK_PER_SUBMISSION[kindOf(gpu)] / Math.max(...plan.map(({ size }) => size)),
    (gpu.limits.bindingBytes - VEC4) / (4 * SPAN_WORDS),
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
