import type { Compute } from '../device/compute.js';
import { Stream } from '../random/stream.js';
import { USE } from '../random/purposes.js';
import type { Batch } from './kernels/batch.js';
import { CpuMover } from './kernels/cpu.js';
import { createGpuMover } from './kernels/gpu.js';
import { moveShare, moveSpread } from './joint-moves.js';
import { stateLayout, type Mover } from './layout.js';
import type { Rows } from './rows.js';
import { flatPriors, startingPriors, updatePriors } from './shrinkage.js';
import type { EffectsSettings } from './types.js';
import { Warmup } from './warmup.js';

const FEWEST_MOVES = 3;

export function totalSweeps({ warmup, draws, thin }: EffectsSettings): number {
  return warmup + draws * thin;
}

/** The priors that every sweep used. The first batch learns them, and later batches read them. */
export class PriorTrace {
  readonly sweeps: Float32Array[];

  constructor(
    private readonly rows: Rows,
    private readonly settings: EffectsSettings,
  ) {
    const first = settings.prior === 'flat' ? flatPriors : startingPriors;
    this.sweeps = [first(rows, settings.chains)];
  }

  /** The priors of a sweep. If they are yet to be learnt, that moves the states too. */
  async at(sweep: number, states: Float32Array, mover: Mover): Promise<Float32Array> {
    const { prior, chains, seed } = this.settings;
    if (prior === 'flat') return this.sweeps[0];
    if (sweep < this.sweeps.length) return this.sweeps[sweep];

    const priors = this.sweeps[sweep - 1].slice();
    const streams = Array.from(
      { length: chains },
      (_, chain) => new Stream(seed, USE.effectsShrinkage, chain, sweep),
    );
    const jointMove = sweep % 2 === 0 ? moveShare : moveSpread;
    const { size, effects } = this.rows;
    await jointMove({ mover, size, streams, priors, states }, Math.floor(sweep / 2) % effects);
    mover.setStates(states);
    streams.forEach((stream, chain) => updatePriors(stream, this.rows, priors, states, chain));
    this.sweeps.push(priors);
    return priors;
  }
}

/** Samples one batch, and gives the states of all its species and chains at each draw. */
export async function sampleBatch(
  batch: Batch,
  settings: EffectsSettings,
  priors: PriorTrace,
  compute: Compute,
  afterSweep: () => Promise<void>,
): Promise<Float32Array[]> {
  const { chains, seed, thin } = settings;
  // A sweep gives every effect a chance to switch between large and negligible.
  const moves = Math.max(FEWEST_MOVES, batch.rows.effects);
  const warmup = new Warmup(batch, chains, settings.warmup);
  let states = warmup.start(seed);
  const mover =
    compute.kind === 'gpu'
      ? await createGpuMover(compute.gpu, batch, chains, seed)
      : new CpuMover(batch, chains, seed);
  try {
    const load = () => {
      mover.setStates(states);
      mover.setSites(warmup.sites);
    };
    load();
    const draws: Float32Array[] = [];
    for (let sweep = 0; sweep < totalSweeps(settings); sweep++) {
      states = await mover.run(await priors.at(sweep, states, mover), sweep * moves, moves);
      requireSound(batch.rows, states);
      if (warmup.observe(sweep, states, moves)) load();
      const sampled = sweep + 1 - settings.warmup;
      if (sampled > 0 && sampled % thin === 0) draws.push(states.slice());
      await afterSweep();
    }
    return draws;
  } finally {
    mover.dispose();
  }
}

/** A kernel marks a failure by a negative number of accepted moves. */
function requireSound({ size }: Rows, states: Float32Array): void {
  const { floats, accepted, logLikelihood } = stateLayout(size);
  for (let at = 0; at < states.length; at += floats) {
    if (states[at + accepted] >= 0 && Number.isFinite(states[at + logLikelihood])) continue;
    throw new Error(
      'The sampler of effects gave a value that is not finite. This is a fault in phibp or in ' +
        'the GPU driver; try --backend cpu.',
    );
  }
}
