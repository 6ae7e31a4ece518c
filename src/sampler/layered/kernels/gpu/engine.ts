import { InputError } from '../../../../common/errors.js';
import type { Gpu, Part } from '../../../../device/gpu.js';
import { SLOTS, type Batches } from '../../../marginal/kernels/engine.js';
import { planBatches, run, VEC4, type Step } from '../../../marginal/kernels/gpu/batches.js';
import { Buffers } from '../../../marginal/kernels/gpu/buffers.js';
import { chainReader } from '../../../marginal/kernels/gpu/gather.js';
import { groupSpans } from '../../../marginal/kernels/gpu/spans.js';
import {
  SLOT,
  tailOf,
  TALLY,
  type HabitatRequest,
  type LayeredEngine,
  type RateRequest,
  type Scene,
} from '../engine.js';
import { NODES } from '../grid.js';
import type { LayeredLayout } from '../layout.js';
import { CHAIN_RECORDS, Passes, scratchBytes, tablePlaces, type Summed } from './passes.js';
import { DeviceTable, ROW_WORDS, tilesOf, type DeviceAim } from './table.js';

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

/** The tables of absence, and after them those from all habitats but each one. */
function withComplements(absence: Float32Array, chains: number): Float32Array {
  const size = NODES * chains;
  const sum = absence.length - size;
  const all = new Float32Array(absence.length + sum);
  all.set(absence);
  for (let i = 0; i < sum; i++) all[absence.length + i] = absence[sum + (i % size)] - absence[i];
  return all;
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
  const ready = async (summed: Summed) => ({ ...summed, steps: await Promise.all(summed.steps) });
  const [zeros, update, sink, shiftAll, shiftPopulations, tally, ofGroups] = await Promise.all([
    Promise.all(passes.prepare()),
    Promise.all(passes.updateRates()),
    // Populations sink first, since they read their species' old rate.
    Promise.all([passes.shift(0, cells.species, true), passes.shift(cells.species, rows, true)]),
    passes.shift(0, rows),
    passes.shift(0, cells.species),
    ready(passes.tally()),
    ready(passes.scoreGroups()),
  ]);
  const aimed = new Map<DeviceAim, ReturnType<Passes['scoreHabitats']>>();
  let take: Step[] = [];
  const readRates = await chainReader(gpu, buffers, passes.logRates, { items: rows, chains });
  const readScratch = await chainReader(gpu, buffers, passes.scratch, {
    items: rows,
    chains,
    width: 4,
  });
  const places = tablePlaces(layout);

  const begin = ({
    iteration = 0,
    walks,
    joint,
    turn = 0,
  }: Partial<RateRequest & HabitatRequest>) => {
    const steps = [Number(walks), Number(joint)];
    gpu.write(
      passes.batch,
      Uint32Array.of(seed, iteration, chains, cells.groups, ...steps, habitats, turn),
    );
  };
  const show = (scene: Scene) => {
    gpu.write(passes.chains, scene.chains, CHAIN_RECORDS);
    gpu.write(passes.slots, scene.slots);
    gpu.write(passes.habitats, scene.habitats);
    if (filtersCells) gpu.write(passes.misses, scene.misses);
  };
  const tablesAt = (byteOffset: number, count: number): Part[] =>
    filtersCells
      ? [
          {
            buffer: passes.tables,
            byteOffset: byteOffset * chains,
            bytes: 4 * NODES * count * chains,
          },
        ]
      : [];
  // Steps that answer nothing go with the next submission.
  const waiting: Step[] = [];
  const flush = () => waiting.length > 0 && gpu.submit(waiting.splice(0));
  const ask = (steps: Step[], ...answer: Part[]) =>
    run(gpu, [...waiting.splice(0), ...steps], ...answer);
  const score = async (
    { steps, answer, sums }: Awaited<ReturnType<typeof ready>>,
    tables: Part[] = [],
  ) => {
    const read = await ask(steps, answer, ...tables);
    return { sums: sums.finish(read, chains), zeros: read.subarray(answer.bytes / 4) };
  };
  const tails = new Float32Array(chains);
  begin({});

  return {
    async prepare(scene) {
      show(scene);
      gpu.write(passes.shapes, presentShapes(scene.slots));
      for (let c = 0; c < chains; c++) tails[c] = tailOf(scene, c);
      return filtersCells
        ? ask(zeros, ...tablesAt(places.ofHabitats, habitats))
        : new Float32Array();
    },

    async updateRates(request) {
      if (request) {
        begin(request);
        gpu.write(passes.tables, withComplements(request.absence, chains), places.absence * chains);
      }
      return (await score({ ...tally, steps: [...(request ? update : []), ...tally.steps] })).sums;
    },

    async scoreGroups(scene) {
      show(scene);
      return score(ofGroups, tablesAt(0, SLOTS * cells.groups));
    },

    async scoreHabitats(request) {
      const aim = table.aim(request.movers);
      const made = aimed.get(aim) ?? passes.scoreHabitats(aim);
      aimed.set(aim, made);
      const summed = await ready(made.score);
      take = [await made.take];
      show(request.scene);
      begin(request);
      return score(summed, tablesAt(places.ofHabitats, SLOTS * habitats));
    },

    async take(slots) {
      gpu.write(passes.choices, slots);
      waiting.push(...take);
    },

    async shift({ shifts, sinking }) {
      flush();
      gpu.write(passes.shifts, shifts);
      gpu.write(passes.shifts, Float32Array.of(...sinking, ...tails), shifts.byteLength);
      const movesSpecies = shifts.subarray(habitats * chains).some(Boolean);
      waiting.push(
        ...(sinking.some(Boolean) ? sink : [movesSpecies ? shiftAll : shiftPopulations]),
      );
    },

    readRows({ chains: wanted, centred }) {
      flush();
      return centred ? readScratch(wanted, 2) : readRates(wanted);
    },

    async writeRows(ofChains) {
      flush();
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
  const { ranges, listed } = tilesOf(layout);
  const perChain = Math.max(
    scratchBytes(layout),
    VEC4 * groupSpans(layout.cells).spans.length,
    4 * TALLY.stride * (ranges.length / 2),
    tablePlaces(layout).end,
  );
  const shared = Math.max(4 * ROW_WORDS * layout.rows, listed.byteLength);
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
