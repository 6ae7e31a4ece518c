// Each kind of move in all batches, with what warm-up learns about it from all chains together.
import type { SamplerState } from '../../../run/types.js';
import { AXES, freeAxes } from '../../marginal/coordinates.js';
import { GroupTuning } from '../../marginal/warmup/group-tuning.js';
import { startingBases } from '../../marginal/warmup/newton-move.js';
import type { Plan } from '../../marginal/warmup/schedule.js';
import { WINDOW_DRAWS } from '../../marginal/warmup/warmup.js';
import type { LayeredBatch } from '../batch.js';
import type { LayeredProblem } from '../chain.js';
import { LAYERED_PURPOSE } from '../kernels/engine.js';
import { force, newtonStep, stepsAlong, waysToModes, type Climber } from './climb.js';
import { GroupMove } from './groups.js';
import { guidedStep, type Guides } from './guided.js';
import { HabitatMove } from './habitats.js';
import { mapPlaces, type Move } from './move.js';
import { CURVE, SHAPE, SharedMove, type Shared } from './shared.js';
import { Proposals } from './proposals.js';
import { FORM } from '../../marginal/kernels/group-form.js';

const MOVES = ['groups', 'habitats', 'curve', 'shape'] as const;

/** One kind of move in all batches, with its proposals. */
export class TunedMove {
  readonly moves: Move[];
  private readonly tuning: GroupTuning;
  private readonly bases: Float64Array;
  /** The draws in the present window. */
  private readonly seen = new Float64Array(1);
  private frozen: Guides | undefined;

  constructor(
    readonly name: (typeof MOVES)[number],
    readonly axes: number[],
    readonly batches: readonly LayeredBatch[],
    make: (batch: LayeredBatch) => Move,
  ) {
    this.moves = batches.map(make);
    const [{ blocks }] = this.moves;
    const chains = this.moves.reduce((sum, move) => sum + move.chains, 0);
    this.tuning = new GroupTuning(blocks, axes, new Float64Array(3 * blocks), WINDOW_DRAWS);
    this.bases = startingBases(axes, blocks * chains);
  }

  /** Live views of the state: saving copies them, and restoring fills them. */
  get arrays(): SamplerState {
    const { name, tuning, bases, seen } = this;
    const own = { forms: tuning.forms, guides: tuning.guides, window: tuning.window, bases, seen };
    return Object.fromEntries(Object.entries(own).map(([key, array]) => [`${name} ${key}`, array]));
  }

  climber(i: number): Climber {
    const move = this.moves[i];
    return {
      move,
      axes: this.axes,
      bases: this.bases.subarray(9 * move.blocks * this.batches[i].first),
    };
  }

  climb(i: number): Promise<void> {
    return newtonStep(this.climber(i));
  }

  /** Anchors the guides where the Newton steps ended. */
  begin(): void {
    const pointsOf = (block: number) =>
      this.moves.flatMap((move) =>
        Array.from({ length: move.chains }, (_, c) => move.present(block, c)),
      );
    this.tuning.begin(pointsOf, this.bases);
    this.openWindow();
  }

  async step(i: number, { iteration, walks, learning }: Plan): Promise<void> {
    const { tuning } = this;
    const [move, { chains, first }] = [this.moves[i], this.batches[i]];
    const purpose = LAYERED_PURPOSE.moves + MOVES.indexOf(this.name);
    const streams = chains.map((chain) => chain.stream(purpose, iteration));
    this.frozen ??= this.freeze();
    const probes = await guidedStep(move, this.axes, this.frozen, walks, streams);
    if (!learning) return;
    mapPlaces(move, (block, c, place) => {
      const draw = (this.seen[0] + first + c) % WINDOW_DRAWS;
      tuning.observe(draw, block, move.present(block, c), probes, 3 * place);
    });
  }

  /** Counts a step of warm-up that all batches have taken. */
  countStep(): void {
    for (const { chains } of this.moves) this.seen[0] += chains;
  }

  refit(): void {
    if (this.seen[0] > 0)
      this.tuning.refit(Math.min(this.seen[0], WINDOW_DRAWS), this.name !== 'groups');
    this.openWindow();
  }

  private freeze(): Guides {
    const { guides, forms, probing } = this.tuning;
    const ofGroups = this.name === 'groups' || this.name === 'habitats';
    const alphaPrior = ofGroups ? this.batches[0].problem.spec.priors.alpha : undefined;
    const proposals = Array.from({ length: this.moves[0].blocks }, (_, block) => {
      const form = forms.subarray(FORM.stride * block, FORM.stride * (block + 1));
      return new Proposals(Float32Array.from(form), alphaPrior);
    });
    return { guides, proposals, probing };
  }

  private openWindow(): void {
    this.seen[0] = 0;
    this.frozen = undefined;
  }
}

export class TunedSharedMove extends TunedMove {
  constructor(
    name: 'curve' | 'shape',
    private readonly shared: Shared,
    batches: readonly LayeredBatch[],
    private readonly shear = new Float64Array(9 * batches[0].problem.groups),
  ) {
    super(name, shared.axes, batches, (batch) => new SharedMove(batch, shared, shear));
  }

  override get arrays(): SamplerState {
    return { ...super.arrays, [`${this.name} shear`]: this.shear };
  }

  /**
   * Nudges each axis in turn, and adds to the shear how far the modes of the follower's blocks
   * then lie from where the shear took them. `blockOf` gives each group's block.
   */
  async measureShear(follower: TunedMove, blockOf: (group: number) => number): Promise<void> {
    const { batches, moves, shared, shear } = this;
    const { groups } = batches[0].problem;
    const ways = async (i: number) => {
      await batches[i].retally();
      return waysToModes(follower.climber(i));
    };
    const before = await Promise.all(batches.map((_, i) => ways(i)));
    for (const axis of this.axes) {
      const nudges = await Promise.all(
        moves.map(async (move, i) => {
          const from = mapPlaces(move, (block, c) => move.present(block, c));
          const to = stepsAlong(this.climber(i), axis);
          await force(move, to);
          const after = await ways(i);
          await force(move, from);
          return from.map((point, c) => ({
            size: shared.levers(to[c])[axis] - shared.levers(point)[axis],
            lag: (block: number, k: number) =>
              after[block * move.chains + c][k] - before[i][block * move.chains + c][k],
          }));
        }),
      );
      const squares = nudges.flat().reduce((sum, { size }) => sum + size * size, 0);
      for (let j = 0; j < groups; j++) {
        for (const k of AXES) {
          const slope =
            nudges.flat().reduce((sum, { size, lag }) => sum + size * lag(blockOf(j), k), 0) /
            squares;
          if (Number.isFinite(slope)) shear[3 * (axis * groups + j) + k] += slope;
        }
      }
    }
  }
}

export function tunedMoves(
  { spec, layout, detection }: LayeredProblem,
  batches: readonly LayeredBatch[],
) {
  const axes = freeAxes(spec);
  return {
    groups: new TunedMove('groups', axes, batches, (batch) => new GroupMove(batch)),
    habitats: new TunedMove('habitats', axes, batches, (batch) => new HabitatMove(batch)),
    shared: [
      ...(detection ? [new TunedSharedMove('curve', CURVE, batches)] : []),
      ...(layout.hasHabitats ? [new TunedSharedMove('shape', SHAPE, batches)] : []),
    ],
  };
}
