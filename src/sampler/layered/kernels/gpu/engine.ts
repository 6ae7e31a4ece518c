import { InputError } from '../../../../common/errors.js';
import type { Gpu } from '../../../../device/gpu.js';
import { SLOTS, type Batches } from '../../../marginal/kernels/engine.js';
import { planBatches, run, VEC4 } from '../../../marginal/kernels/gpu/batches.js';
import { Buffers } from '../../../marginal/kernels/gpu/buffers.js';
import { chainReader } from '../../../marginal/kernels/gpu/gather.js';
import { groupSpans } from '../../../marginal/kernels/gpu/spans.js';
import { SLOT, TALLY, type LayeredEngine, type RateRequest, type Scene } from '../engine.js';
import { NODES } from '../grid.js';
import type { LayeredLayout } from '../layout.js';
import { CHAIN_RECORDS, Passes, tablePlaces } from './passes.js';
import { DeviceTable, ROW_WORDS, tilesOf } from './table.js';

/** One lane takes a whole population, and llvmpipe ends its loops after 65,535 rounds in all. */
const MOST_CELLS_IN_SOFTWARE = 8000;

/** Slot 0 of every group and chain, as `Shape` of cell-law.wgsl. */
function presentShapes(slots: Float32Array): Float32Array {
  const shapes = new Float32Array((4 * slots.length) / SLOT.stride);
  for (let at = 0, to = 0; at < slots.length; at += SLOT.stride) {
    for (let field = 0; field < 4; field++) shapes[to++] = slots[at + SLOTS * field];
  }
  return shapes;
}

async function createEngine(
  gpu: Gpu,
  buffers: Buffers,
  table: DeviceTable,
  seed: number,
  chainIds: readonly number[],
): Promise<Omit<LayeredEngine, 'tune'>> {
  const { layout } = table;
  const { rows, habitats, cells, filtersCells } = layout;
  const chains = chainIds.length;
  const passes = new Passes(gpu, buffers, table, chainIds);
  const [zeros, update, tally, inPlace, carried, commit] = await Promise.all(
    [
      ...[passes.zeros(1, true), passes.updateRates(), passes.tally()],
      ...[passes.score(false), passes.score(true), passes.commit()],
    ].map((steps) => Promise.all(steps)),
  );
  const readRates = await chainReader(gpu, buffers, passes.logRates, { items: rows, chains });
  const readScratch = await chainReader(gpu, buffers, passes.scratch, {
    items: rows,
    chains,
    width: 4,
  });
  const places = tablePlaces(layout);
  const last = (levels: GPUBuffer[]) => levels[levels.length - 1];

  const begin = ({ iteration = 0, walks, joint }: Partial<RateRequest>) => {
    const steps = [Number(walks), Number(joint)];
    const sizes = [habitats, cells.species];
    gpu.write(
      passes.batch,
      Uint32Array.of(seed, iteration, chains, cells.groups, ...steps, ...sizes),
    );
  };
  const show = (scene: Scene) => {
    gpu.write(passes.chains, scene.chains, CHAIN_RECORDS);
    gpu.write(passes.slots, scene.slots);
    gpu.write(passes.habitats, scene.habitats);
    if (filtersCells) gpu.write(passes.misses, scene.misses);
  };
  const readTables = async (count: number, from: number) => {
    if (!filtersCells) return new Float32Array();
    return new Float32Array(
      await gpu.read(passes.tables, 4 * NODES * count * chains, from * chains),
    );
  };
  begin({});

  return {
    async prepare(scene) {
      show(scene);
      gpu.write(passes.shapes, presentShapes(scene.slots));
      if (filtersCells) gpu.submit(zeros);
      return readTables(habitats, places.ofHabitats);
    },

    async updateRates(request) {
      if (request) {
        begin(request);
        gpu.write(passes.tables, request.absence, places.absence * chains);
      }
      return run(gpu, [...(request ? update : []), ...tally], last(passes.tallies));
    },

    async score({ scene, carry }) {
      show(scene);
      const [sums, zeros] = await Promise.all([
        run(gpu, carry ? carried : inPlace, last(passes.scores)),
        carry
          ? readTables(SLOTS * habitats, places.ofHabitats)
          : readTables(SLOTS * cells.groups, 0),
      ]);
      return { sums, zeros };
    },

    async commit(choices) {
      gpu.write(passes.choices, choices);
      gpu.submit(commit);
    },

    readRows: ({ chains: wanted, centred }) =>
      centred ? readScratch(wanted, 2) : readRates(wanted),

    async writeRows(ofChains) {
      const all = new Float32Array(rows * chains);
      ofChains.forEach((ofChain, chain) => {
        for (let row = 0; row < rows; row++) all[row * chains + chain] = ofChain[row];
      });
      gpu.write(passes.logRates, all);
    },
  };
}

function requireShortPopulations(gpu: Gpu, { cells: { bySpecies } }: LayeredLayout): void {
  const { start } = bySpecies;
  const tooLong = (end: number, row: number) => end - start[row] > MOST_CELLS_IN_SOFTWARE;
  if (!gpu.software || !start.subarray(1).some(tooLong)) return;
  throw new InputError(
    `A feature occurs in more than ${MOST_CELLS_IN_SOFTWARE} samples of one habitat, which is too ` +
      `many for the software adapter ${gpu.name}. Use --backend cpu.`,
  );
}

export async function createLayeredGpuBatches(
  gpu: Gpu,
  layout: LayeredLayout,
  seed: number,
  chainIds: readonly number[],
): Promise<Batches<LayeredEngine>> {
  requireShortPopulations(gpu, layout);
  const tiles = tilesOf(layout).ranges.length / 2;
  const perChain = Math.max(
    VEC4 * layout.rows,
    VEC4 * (groupSpans(layout.cells).spans.length + tiles),
    4 * TALLY.stride * tiles,
    tablePlaces(layout).end,
  );
  const shared = 4 * ROW_WORDS * layout.rows;
  const { plan, cellsPerPiece } = planBatches(gpu, chainIds.length, perChain, shared);
  const buffers = new Buffers(gpu);
  try {
    const table = new DeviceTable(gpu, buffers, layout, cellsPerPiece);
    const batches = [];
    for (const { first, size } of plan) {
      const engine: LayeredEngine = {
        ...(await createEngine(gpu, buffers, table, seed, chainIds.slice(first, first + size))),
        // The table is shared, so the first batch tunes it for all.
        tune: async (moments) => (first === 0 ? table.tune(moments) : undefined),
      };
      batches.push({ first, size, engine });
    }
    return { batches, dispose: () => buffers.destroy() };
  } catch (error) {
    buffers.destroy();
    throw error;
  }
}
