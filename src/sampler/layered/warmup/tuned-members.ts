// The members' move is costly, so warm-up gives it to the groups that mix slowly without it.
import type { SamplerState } from '../../../run/types.js';
import { ALPHA, ZETA } from '../../marginal/coordinates.js';
import { GUIDE } from '../../marginal/kernels/engine.js';
import type { LayeredBatch } from '../batch.js';
import { listOf } from '../kernels/layout.js';
import { guidedStep } from '../moves/guided.js';
import {
  fitFollowing,
  FOLLOWING,
  HINT_UNIT,
  MemberMove,
  placeAmongMates,
} from '../moves/members.js';
import { BlockTuning } from './block-tuning.js';
import type { Stage } from './stages.js';
import { streamsOf, type Tuned, type TunedMove } from './tuned-move.js';
import { newtonStep } from './climb.js';
import { FEW_GROUPS } from '../kernels/aim.js';
import { barFor } from './bar.js';

/** A group is slow if the ranks of its successive draws are correlated more than this. */
const SLOW = { least: 0.5, most: 0.75, cells: 500 };
/** A poorly mixed window hides much of a posterior's width. This times the squared correlation is added. */
const WIDENING = 0.8;
const DRAWS_TO_JUDGE = 60;

/** The slowest groups of a habitat take turns, at most so many in an iteration. */
const TURNS = 3;

/** Of draws that come `chains` at a time. */
function rankCorrelation(values: number[], chains: number): number {
  const ranks = new Float64Array(values.length);
  const order = [...values.keys()].sort((a, b) => values[a] - values[b]);
  order.forEach((draw, rank) => (ranks[draw] = (rank + 0.5) / values.length - 0.5));
  let squares = 0;
  for (let i = chains; i < ranks.length; i++) squares += (ranks[i] - ranks[i - chains]) ** 2;
  return 1 - (6 * squares) / (ranks.length - chains);
}

export class TunedMembers implements Tuned {
  readonly name = 'members';
  private readonly tuning: BlockTuning;
  private readonly following: Float64Array;
  /** Per group: the largest correlation that a window has shown. */
  private readonly slowness: Float64Array;
  private readonly bases: Float64Array;
  private readonly batches: readonly LayeredBatch[];
  private readonly chains: number;
  private turns: Uint32Array[] | undefined;

  constructor(
    private readonly groups: TunedMove,
    always: boolean,
  ) {
    const { batches, axes } = groups;
    const { problem } = batches[0];
    this.batches = batches;
    this.chains = batches.reduce((sum, { chains }) => sum + chains.length, 0);
    this.tuning = new BlockTuning(problem.groups, axes, problem.spec.priors.alpha);
    this.following = new Float64Array(FOLLOWING.stride * problem.groups);
    this.bases = groups.bases.slice();
    this.slowness = new Float64Array(problem.groups).fill(Number(always));
  }

  get arrays(): SamplerState {
    return {
      ...this.tuning.arrays,
      following: this.following,
      slowness: this.slowness,
      bases: this.bases,
    };
  }

  async step(i: number, { iteration, walks, learning, climbs }: Stage): Promise<void> {
    this.turns ??= this.takeTurns();
    if (climbs) return this.climb(this.batches[i], this.turns);
    const { tuning } = this;
    const batch = this.batches[i];
    for (const [turn, movers] of this.turns.entries()) {
      const all = tuning.frozenGuides;
      const guides = new Float32Array(GUIDE.stride * movers.length);
      movers.forEach((j, block) =>
        guides.set(
          all.guides.subarray(GUIDE.stride * j, GUIDE.stride * (j + 1)),
          GUIDE.stride * block,
        ),
      );
      const own = {
        guides,
        proposals: Array.from(movers, (j) => all.proposals[j]),
        probing: false,
      };
      const move = new MemberMove(batch, movers, this.following);
      await guidedStep(
        move,
        this.groups.axes,
        own,
        walks,
        streamsOf(this.name, batch, iteration, turn),
      );
    }
    for (let j = 0; learning && j < batch.problem.groups; j++) {
      batch.chains.forEach((_, c) => {
        const { point, mates } = placeAmongMates(batch, j, c);
        tuning.note(
          batch.first + c,
          j,
          point,
          Float32Array.from(mates, (x) => HINT_UNIT * x),
          0,
        );
      });
    }
  }

  /** The slow groups find their modes and widths with the rates integrated out; all others keep those with the rates held. */
  private async climb(batch: LayeredBatch, turns: Uint32Array[]): Promise<void> {
    const { groups } = batch.problem;
    const basisAt = (c: number, j: number) => 9 * ((batch.first + c) * groups + j);
    const seen = new Set(turns.flatMap((movers) => [...movers]));
    for (const movers of turns) {
      const places = batch.chains.flatMap((_, c) => Array.from(movers, (j) => basisAt(c, j)));
      const bases = Float64Array.from(places.flatMap((at) => [...this.bases.subarray(at, at + 9)]));
      await newtonStep({
        move: new MemberMove(batch, movers, this.following),
        axes: this.groups.axes,
        bases,
      });
      places.forEach((at, i) => this.bases.set(bases.subarray(9 * i, 9 * i + 9), at));
    }
    for (let j = 0; j < groups; j++) {
      for (let c = 0; !seen.has(j) && c < batch.chains.length; c++) {
        this.bases.set(this.groups.bases.subarray(basisAt(c, j), basisAt(c, j) + 9), basisAt(c, j));
      }
    }
  }

  begin(): void {
    const pointsOf = (j: number) =>
      this.batches.flatMap((batch) =>
        batch.chains.map((_, c) => placeAmongMates(batch, j, c).point),
      );
    this.tuning.begin(pointsOf, this.bases, false);
    this.tuning.open();
  }

  learn(endsWindow: boolean): void {
    const { tuning, slowness, chains } = this;
    tuning.count(chains);
    if (!endsWindow) return;
    const { draws } = tuning;
    const seen = new Float64Array(slowness.length);
    for (let j = 0; draws >= Math.max(DRAWS_TO_JUDGE, 2 * chains) && j < slowness.length; j++) {
      const { points, probes: mates } = tuning.observed(j, draws);
      for (const axis of this.groups.axes.filter((axis) => axis === ALPHA || axis === ZETA)) {
        seen[j] = Math.max(seen[j], rankCorrelation(points.getColumn(axis), chains));
      }
      slowness[j] = Math.max(slowness[j], seen[j]);
      const { members, habitatOfGroup } = this.batches[0].problem.layout;
      if (listOf(members, habitatOfGroup[j]).length > FEW_GROUPS) continue;
      mates.div(HINT_UNIT);
      tuning.forgetProbes(j);
      points.addRowVector([...tuning.guides.subarray(GUIDE.stride * j, GUIDE.stride * j + 3)]);
      fitFollowing(points, mates, this.following.subarray(FOLLOWING.stride * j));
    }
    tuning.close(draws >= Math.max(DRAWS_TO_JUDGE, 2 * chains));
    seen.forEach((correlation, j) => tuning.widen(j, 1 + WIDENING * correlation ** 2));
    this.turns = undefined;
  }

  /** Chains in two modes look slow. Once they are in one, the groups are judged afresh. */
  forget(groups: Iterable<number>): void {
    for (const j of groups) this.slowness[j] = 0;
    this.turns = undefined;
  }

  private takeTurns(): Uint32Array[] {
    const { slowness } = this;
    const { habitats, members, cells } = this.batches[0].problem.layout;
    const { start } = cells.byGroup;
    const slow = Array.from({ length: habitats }, (_, k) =>
      listOf(members, k)
        .filter((j) => slowness[j] > barFor(SLOW, start[j + 1] - start[j]))
        .sort((i, j) => slowness[j] - slowness[i] || i - j),
    ).filter(({ length }) => length > 0);
    const turns = Array.from({ length: TURNS }, (_, turn) =>
      Uint32Array.from(slow.flatMap((own) => own[turn] ?? [])),
    );
    return turns.filter(({ length }) => length > 0);
  }
}
