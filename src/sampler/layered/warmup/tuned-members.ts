import type { SamplerState } from '../../../run/types.js';
import { ALPHA, KAPPA } from '../../marginal/coordinates.js';
import type { LayeredBatch } from '../batch.js';
import { listOf } from '../kernels/layout.js';
import { guidedStep } from '../moves/guided.js';
import {
  fitFollowing,
  FOLLOWING,
  HINT_UNIT,
  MemberMove,
  placesAmongMates,
} from '../moves/members.js';
import { BlockTuning } from './block-tuning.js';
import type { Stage } from './stages.js';
import { streamsOf, type Tuned, type TunedMove } from './tuned-move.js';
import { newtonStep } from './climb.js';
import { FEW_GROUPS } from '../kernels/aim.js';
import { candidatesOf, rankCorrelation, takeTurns } from './slow-groups.js';

/** A poorly mixed window hides much of a posterior's width. This times the squared correlation is added. */
const WIDENING = 0.8;
const DRAWS_TO_JUDGE = 60;
/** Among many groups some look slow by chance, so a correlation is cut by so many standard errors. */
const NOISE = 2;
/**
 * Under `cell` a slow group mixes well for long stretches, so its correlation can miss it. A long
 * window's probes tell more: of the variance that they leave, this share counts as fresh.
 */
const BY_PROBES = { draws: 250, fresh: 0.8 };
/** A window must hold several draws of a chain, so no more chains are watched. */
const MOST_WATCHED = 32;

export class TunedMembers implements Tuned {
  readonly name = 'members';
  private readonly tuning: BlockTuning;
  private readonly following: Float64Array;
  /** Per group: the largest correlation that a window has shown. */
  private readonly slowness: Float64Array;
  private readonly bases: Float64Array;
  private readonly batches: readonly LayeredBatch[];
  private readonly candidates: number[];
  private readonly watched: number;
  private turns: Uint32Array[] | undefined;

  constructor(
    private readonly groups: TunedMove,
    always: boolean,
  ) {
    const { batches, axes } = groups;
    const { problem } = batches[0];
    this.batches = batches;
    const chains = batches.reduce((sum, batch) => sum + batch.chains.length, 0);
    this.watched = Math.min(chains, MOST_WATCHED);
    this.candidates = candidatesOf(problem.layout);
    this.tuning = new BlockTuning(problem.groups, axes, problem.spec.priors.alpha);
    this.following = new Float64Array(FOLLOWING.stride * problem.groups);
    this.bases = groups.bases.slice();
    this.slowness = new Float64Array(problem.groups);
    for (const j of this.candidates) this.slowness[j] = Number(always);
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
    const batch = this.batches[i];
    this.turns ??= takeTurns(batch.problem.layout, this.slowness);
    if (climbs) return this.climb(batch, this.turns);
    for (const [turn, movers] of this.turns.entries()) {
      const move = new MemberMove(batch, movers, this.following);
      const streams = streamsOf(this.name, batch, iteration, turn);
      await guidedStep(move, this.groups.axes, this.tuning.guidesOf(movers), walks, streams);
    }
    for (let c = 0; learning && c < batch.chains.length && batch.first + c < this.watched; c++) {
      const placeOf = placesAmongMates(batch, c);
      for (const j of this.candidates) {
        const { point, mates } = placeOf(j);
        const hints = Float32Array.from(mates, (x) => HINT_UNIT * x);
        this.tuning.note(batch.first + c, j, point, hints, 0);
      }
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
    const candidates = new Set(this.candidates);
    const places = this.batches.flatMap((batch) =>
      batch.chains.map((_, c) => placesAmongMates(batch, c)),
    );
    const pointsOf = (j: number) =>
      places.map((placeOf) => (candidates.has(j) ? placeOf(j).point : [0, 0, 0]));
    this.tuning.begin(pointsOf, this.bases, false);
    this.tuning.open();
  }

  learn(endsWindow: boolean): void {
    const { tuning } = this;
    tuning.count(this.watched);
    if (!endsWindow) return;
    const judges = tuning.draws >= Math.max(DRAWS_TO_JUDGE, 2 * this.watched);
    const correlations = judges ? this.candidates.map((j) => this.judge(j)) : [];
    tuning.close(judges);
    correlations.forEach((own, i) => tuning.widen(this.candidates[i], 1 + WIDENING * own ** 2));
    this.turns = undefined;
  }

  /** Returns the window's correlation. A single mate follows a group; several only guide it. */
  private judge(j: number): number {
    const { tuning, slowness } = this;
    const { members, habitatOfGroup } = this.batches[0].problem.layout;
    const { points, probes: mates } = tuning.observed(j, tuning.draws);
    const axes = this.groups.axes.filter((axis) => axis !== KAPPA);
    const correlation = Math.max(
      0,
      ...axes.map((axis) => rankCorrelation(points.getColumn(axis), this.watched)),
    );
    slowness[j] = Math.max(
      slowness[j],
      correlation - NOISE / Math.sqrt(tuning.draws),
      this.heldShare(j),
    );
    if (listOf(members, habitatOfGroup[j]).length <= FEW_GROUPS) {
      tuning.forgetProbes(j);
      const record = this.following.subarray(FOLLOWING.stride * j);
      fitFollowing(points.addRowVector(tuning.anchorOf(j)), mates.div(HINT_UNIT), record);
    }
    return correlation;
  }

  private heldShare(j: number): number {
    const { tuning, axes } = this.groups;
    const tells = this.batches[0].problem.layout.filtersCells && axes.includes(ALPHA);
    if (!tells || tuning.draws < BY_PROBES.draws || !tuning.isProbed(j)) return 0;
    return 1 - BY_PROBES.fresh / tuning.dependence(j);
  }

  /** Chains in two modes look slow. Once they are in one, the groups are judged afresh. */
  forget(groups: Iterable<number>): void {
    for (const j of groups) this.slowness[j] = 0;
    this.turns = undefined;
  }
}
