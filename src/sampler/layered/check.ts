// The self-check of the kernels for detection and habitats: each runs from a fixed state.
import type { Compute } from '../../device/compute.js';
import type { KernelCheck, Reading } from '../../device/self-check.js';
import { DEFAULT_PRIORS } from '../../model/priors.js';
import type { GroupedCounts } from '../../table/types.js';
import { checkTable } from '../check-table.js';
import { SLOTS } from '../marginal/kernels/engine.js';
import { LayeredChain, layeredProblem } from './chain.js';
import { createLayeredBatches } from './kernels/batches.js';
import { TALLY, type LayeredEngine, type Scores } from './kernels/engine.js';
import { NODES, STEP } from './kernels/grid.js';
import { layOutLayers, type LayeredLayout } from './kernels/layout.js';
import { SceneBuilder } from './scene.js';
import { startChains, startingMoments } from './start.js';
import { aimAt } from './kernels/aim.js';

/** What decides which kernels run. */
export type Layers = Pick<LayeredLayout, 'hasHabitats' | 'filtersCells'>;

/** An error in a rate's score shows only in the decisions that it turns, so they must be many. */
const RATE_STEPS = 64;

/** Of one chain's records of `size` numbers among those of all chains. */
function ofChain(all: Float32Array, size: number, chains: number, c: number): Float32Array {
  return all.filter((_, i) => Math.floor(i / size) % chains === c);
}

async function exercise(
  engine: LayeredEngine,
  scene: SceneBuilder,
  chains: LayeredChain[],
  { rows, layout }: { rows: Float32Array[]; layout: LayeredLayout },
): Promise<Reading[][]> {
  const { habitats } = layout;
  const all = [...chains.keys()];
  const readings = chains.map((): Reading[] => []);
  const note = (name: string, values: Float32Array, records: number, absolute: number) => {
    const size = values.length / records / chains.length;
    readings.forEach((own, c) =>
      own.push({ name, values: ofChain(values, size, chains.length, c), absolute, relative: 2e-4 }),
    );
  };
  const noteRows = async (name: string, centred = false, tipped = 0) => {
    const found = await engine.readRows({ chains: all, centred });
    readings.forEach((own, c) => own.push({ name, values: found[c], absolute: 2e-3, tipped }));
  };

  const absence = Float32Array.from({ length: NODES * (habitats + 1) * chains.length }, (_, i) => {
    const weight = i < NODES * habitats * chains.length ? 0.5 : 0.5 * habitats;
    return -weight * Math.log1p(Math.exp(STEP * (i % NODES) - 10));
  });
  note('tables of zeros', await engine.prepare(scene.ofPresent()), habitats, 1e-3);
  const updated = chains.map((): number[] => []);
  for (let iteration = 0; iteration < RATE_STEPS; iteration++) {
    const [joint, walks] = [iteration % 2 === 1, iteration % 8 < 2];
    await engine.writeRows(rows);
    await engine.updateRates({ iteration, walks, joint, absence });
    const found = await engine.readRows({ chains: all, centred: false });
    updated.forEach((own, c) => own.push(...found[c]));
    if (iteration < 2) await noteRows('centred rates', true);
  }
  // One tipped decision moves a species and its populations.
  updated.forEach((values, c) =>
    readings[c].push({ name: 'updated rates', values, absolute: 2e-3, tipped: habitats + 1 }),
  );
  await engine.writeRows(rows);
  const tallies = await engine.updateRates(undefined);
  note('tallies', tallies, tallies.length / TALLY.stride / chains.length, 2e-3);

  const trials = chains.map((chain) =>
    Array.from({ length: SLOTS }, (_, slot) => {
      const trial = chain.trial();
      trial.coordinates.forEach(
        (x, i) => (trial.coordinates[i] = x + 0.1 * Math.sin(slot * (i + 1))),
      );
      trial.curve = [chain.curve[0] + 0.1 * slot, chain.curve[1], chain.curve[2] - 0.2 * slot];
      trial.logShape += 0.1 * slot;
      return trial;
    }),
  );
  const noteScores = ({ sums, zeros }: Scores) => {
    note('likelihood ratios', sums, sums.length / SLOTS / chains.length, 0.01);
    note('tables of zeros', zeros, zeros.length / NODES / chains.length, 1e-3);
  };
  noteScores(await engine.scoreGroups(scene.ofGroups(trials)));
  const { sums } = await engine.scoreGroups(scene.ofGroups(trials, [1, 2]));
  note('likelihood ratios', sums, layout.cells.groups, 0.01);
  // One group of every habitat, so that every table is made.
  const firsts = layout.members.start.subarray(0, habitats).map((at) => layout.members.items[at]);
  for (const movers of [undefined, firsts]) {
    const scored = aimAt(layout, movers).habitats;
    const request = { scene: scene.ofHabitats(trials, scored), movers, iteration: 1, turn: 2 };
    noteScores(await engine.scoreHabitats(request));
    const slots = (_: unknown, i: number) => (Math.floor(i / chains.length) + 1) % SLOTS;
    await engine.take(Uint32Array.from({ length: habitats * chains.length }, slots));
    await noteRows('carried rates', false, movers ? 1 : 0);
    await engine.writeRows(rows);
  }
  const shift = (_: unknown, i: number) => 0.25 * (1 + Math.floor(i / chains.length));
  const shifts = Float32Array.from({ length: (habitats + 1) * chains.length }, shift);
  for (const share of [0.25, 0]) {
    await engine.shift({ shifts, sinking: new Float32Array(chains.length).fill(share) });
    await noteRows('shifted rates');
  }
  return readings;
}

/** The readings of every chain in turn, however the chains are split into batches. */
export async function layeredReadings(
  compute: Compute,
  table: GroupedCounts,
  { hasHabitats, filtersCells }: Layers,
  chainIds = [0, 1],
): Promise<Reading[]> {
  const ofGroup = Uint32Array.from(table.exposure, (_, j) => (j < 3 ? Math.min(j, 1) : 2));
  const counts = {
    ...table,
    ...(hasHabitats && { habitats: { names: ['a', 'b', 'c'], ofGroup } }),
  };
  const detection = filtersCells ? 'cell' : 'total';
  const spec = { model: 'flexible', zeta: 'learn', priors: DEFAULT_PRIORS, detection } as const;
  const setup = { counts, spec, seed: 1, chainIds, startIds: chainIds, warmup: 0 };
  const layout = layOutLayers(counts, spec);
  const problem = layeredProblem(setup, layout);
  const chains = chainIds.map((id) => new LayeredChain(problem, id));
  const rows = startChains(problem, chains, chainIds);
  // The first chain has a long tail of rare species, and one species lies in it.
  chains[0].rawAlpha0 = 2;
  const sunk = layout.speciesOf[0];
  layout.speciesOf.forEach((l, row) => (rows[0][row] -= l === sunk ? 15 : 0));
  if (hasHabitats) rows[0][layout.cells.species + sunk] -= 15;
  const { batches, dispose } = await createLayeredBatches(layout, setup, compute);
  try {
    const readings: Reading[][] = [];
    for (const { first, size, engine } of batches) {
      const own = chains.slice(first, first + size);
      const state = { rows: rows.slice(first, first + size), layout };
      await engine.tune(startingMoments(problem).moments);
      readings.push(...(await exercise(engine, new SceneBuilder(problem, own), own, state)));
    }
    return readings.flat();
  } finally {
    dispose();
  }
}

export function layeredCheck(layers: Layers): KernelCheck {
  const parts = [layers.filtersCells && 'dropped counts', layers.hasHabitats && 'habitats'];
  return {
    name: `the sampler with ${parts.filter(Boolean).join(' and ') || 'dropped features'}`,
    run: (compute) => layeredReadings(compute, checkTable(24, 8), layers),
  };
}
