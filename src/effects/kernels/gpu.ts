import likelihoodSource from '../../../shaders/effects/likelihood.wgsl?raw';
import moveSource from '../../../shaders/effects/move.wgsl?raw';
import type { Gpu } from '../../device/gpu.js';
import { USE } from '../../random/purposes.js';
import type { Batch } from './batch.js';
import { factorBytes, PRIOR, siteLayout, stateLayout, type Mover } from '../layout.js';
import type { Rows } from '../rows.js';

/** llvmpipe silently ends an invocation's loops after 65,535 iterations in all. */
const MOST_ITERATIONS = 60_000;

/** Whether a move stays inside that limit, counting one spare pass for every loop that starts. */
export function fitsOnDevice({ samples, nodes, stride, size }: Rows): boolean {
  const algebra = size ** 3 / 3 + 12 * size ** 2 + 200;
  return (samples + nodes) * (1 + stride / 4) + algebra <= MOST_ITERATIONS;
}

function compile(gpu: Gpu, { family, effects, size, stride }: Rows): Promise<GPUComputePipeline> {
  // Array lengths cannot be pipeline constants.
  const sizes = `
    const EFFECTS = ${effects}u;
    const SIZE = ${size}u;
    const VECTORS = ${stride / 4}u;
    const SMALL = ${factorBytes(size) === 0};
    const COUNTS = ${family === 'counts'};`;
  return gpu.kernel(`effects on ${family}, ${effects} columns`, [
    sizes,
    likelihoodSource,
    moveSource,
  ]);
}

export async function createGpuMover(
  gpu: Gpu,
  batch: Batch,
  chains: number,
  seed: number,
): Promise<Mover> {
  const { rows } = batch;
  const pipeline = await compile(gpu, rows);
  const species = batch.features.length;
  const items = species * chains;
  const stateBytes = 4 * items * stateLayout(rows.size).floats;
  const nodes = [rows.samples, rows.samples + rows.nodes];
  const moveWords = (move: number, flips: number, isTransport = false) =>
    Uint32Array.of(
      seed,
      USE.effectsMove,
      move,
      chains,
      items,
      ...nodes,
      flips,
      rows.size,
      Number(isTransport),
    );

  // In the order of the bindings.
  const buffers = {
    rows: gpu.storage('effects: rows', rows.values),
    species: gpu.storage('effects: species', batch.species),
    cells: gpu.storage('effects: cells', batch.cells),
    move: gpu.uniform('effects: move', moveWords(0, 0)),
    sites: gpu.storage('effects: sites', 4 * species * siteLayout(rows.size).floats),
    priors: gpu.storage('effects: priors', 2 * 4 * chains * rows.size * PRIOR.floats),
    states: gpu.storage('effects: states', 2 * stateBytes),
    factors: gpu.storage('effects: factors', items * factorBytes(rows.size)),
  };
  const dispatch = gpu.bind(pipeline, Object.values(buffers), items);
  const submit = (words: Uint32Array) => {
    gpu.write(buffers.move, words);
    gpu.submit([dispatch]);
  };

  return {
    setStates: (states) => gpu.write(buffers.states, states),
    setSites: (sites) => gpu.write(buffers.sites, sites),
    async run(priors, first, count) {
      gpu.write(buffers.priors, priors);
      for (let move = first; move < first + count; move++) {
        submit(moveWords(move, 1 << (move % rows.effects)));
      }
      return new Float32Array(await gpu.read(buffers.states, stateBytes));
    },
    async transport(priors, destination, flips) {
      gpu.write(buffers.priors, priors);
      gpu.write(buffers.priors, destination, priors.byteLength);
      submit(moveWords(0, flips, true));
      return new Float32Array(await gpu.read(buffers.states, stateBytes, stateBytes));
    },
    dispose() {
      for (const buffer of Object.values(buffers)) buffer.destroy();
    },
  };
}
