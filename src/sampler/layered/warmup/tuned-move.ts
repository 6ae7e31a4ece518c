import { Matrix } from 'ml-matrix';
import type { Normal } from '../../../model/priors.js';
import type { SamplerState } from '../../../run/types.js';
import type { Payoff } from '../../marginal/warmup/group-tuning.js';
import { startingBases } from '../../marginal/warmup/newton-move.js';
import type { LayeredBatch } from '../batch.js';
import { LAYERED_PURPOSE } from '../kernels/engine.js';
import { guidedStep, probe } from '../moves/guided.js';
import { mapPlaces, type Move } from '../moves/move.js';
import { BlockTuning } from './block-tuning.js';
import { newtonStep, type Climber } from './climb.js';
import type { Stage } from './stages.js';

/** A move's place here keys its random numbers. The last takes one more for each turn. */
const MOVES = [
  'groups',
  'habitats',
  'curve',
  'shape',
  'scales',
  'carried shape',
  'members',
] as const;
export type MoveName = (typeof MOVES)[number];

export function streamsOf(name: MoveName, { chains }: LayeredBatch, iteration: number, turn = 0) {
  return chains.map((chain) =>
    chain.stream(LAYERED_PURPOSE.moves + MOVES.indexOf(name) + turn, iteration),
  );
}

/** One kind of move in all batches, with what warm-up learns about it. */
export interface Tuned {
  readonly name: MoveName;
  /** Live views of the state: saving copies them, and restoring fills them. */
  readonly arrays: SamplerState;
  /** Moves the chains of one batch. */
  step(batch: number, stage: Stage): Promise<void>;
  /** Anchors the proposals where the Newton steps ended. */
  begin(): void | Promise<void>;
  /** Follows a step of warm-up, other than a climb, that all batches have taken. */
  learn(endsWindow: boolean): void;
}

interface MoveOptions {
  /** Given if the blocks are groups. */
  alphaPrior?: Normal;
  /** What probes must bring. Without it they stay. */
  payoff?: Payoff;
}

export class TunedMove implements Tuned {
  readonly moves: Move[];
  readonly bases: Float64Array;
  readonly tuning: BlockTuning;
  private readonly chains: number;

  constructor(
    readonly name: MoveName,
    readonly axes: number[],
    readonly batches: readonly LayeredBatch[],
    make: (batch: LayeredBatch) => Move,
    private readonly options: MoveOptions = {},
  ) {
    this.moves = batches.map(make);
    const [{ blocks }] = this.moves;
    this.chains = this.moves.reduce((sum, move) => sum + move.chains, 0);
    this.tuning = new BlockTuning(blocks, axes, options.alphaPrior);
    this.bases = startingBases(axes, blocks * this.chains);
  }

  get arrays(): SamplerState {
    return { ...this.tuning.arrays, bases: this.bases };
  }

  climber(i: number): Climber {
    const move = this.moves[i];
    const bases = this.bases.subarray(9 * move.blocks * this.batches[i].first);
    return { move, axes: this.axes, bases };
  }

  async step(i: number, { iteration, walks, learning, climbs }: Stage): Promise<void> {
    if (climbs) return newtonStep(this.climber(i));
    const [move, batch, { tuning }] = [this.moves[i], this.batches[i], this];
    const streams = streamsOf(this.name, batch, iteration);
    const probes = await guidedStep(move, this.axes, tuning.frozenGuides, walks, streams);
    if (!learning) return;
    mapPlaces(move, (block, c, place) =>
      tuning.note(batch.first + c, block, move.present(block, c), probes, 3 * place),
    );
  }

  async begin(): Promise<void> {
    const { moves, tuning, axes } = this;
    const pointsOf = (block: number) =>
      moves.flatMap((move) =>
        Array.from({ length: move.chains }, (_, c) => move.present(block, c)),
      );
    tuning.begin(pointsOf, this.bases, !moves[0].steady);
    tuning.open();
    if (!moves[0].probe) return;
    // Probes that leave terms out are not the gradient that the guides took them for.
    const probes = await Promise.all(moves.map((move) => probe(move, axes, tuning.frozenGuides)));
    for (let block = 0; block < moves[0].blocks; block++) {
      const own = moves.flatMap(({ chains }, i) => [
        ...probes[i].subarray(3 * block * chains, 3 * (block + 1) * chains),
      ]);
      tuning.centreOn(block, Matrix.from1DArray(this.chains, 3, own));
    }
  }

  learn(endsWindow: boolean): void {
    this.tuning.count(this.chains);
    if (!endsWindow) return;
    const { payoff } = this.options;
    this.tuning.close(!this.moves[0].steady && !payoff, payoff);
  }
}
