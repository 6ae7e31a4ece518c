// The start of warm-up: damped Newton steps take each group from its scattered start to the
// neighbourhood of its conditional mode. A large group's posterior is thousands of sds away,
// along a curved ridge, which no random walk would cover.
import { SCORE, SLOTS } from '../kernels/engine.js';
import { expm1Over } from '../../../numeric/special.js';
import type { Chain, Problem } from '../chain.js';
import {
  ALPHA,
  AXES,
  freeAxes,
  GroupPrior,
  isAllowed,
  KAPPA,
  logThetaOf,
  ZETA,
} from '../coordinates.js';
import { embed, restrict } from './matrices.js';
import { LINE_SEARCH, newtonMove, stencil } from './newton-move.js';

/** One group of one chain. */
class Climber {
  readonly rises: number[] = [];
  private readonly theta0: number;
  private readonly otherKappa: number;
  private readonly base: number;

  constructor(
    private readonly problem: Problem,
    private readonly prior: GroupPrior,
    private readonly axes: number[],
    private readonly chain: Chain,
    private readonly group: number,
    kappa: number,
    readonly basis: Float64Array,
  ) {
    const present = chain.point(group);
    this.theta0 = Math.exp(chain.logTheta0);
    this.otherKappa = Math.max(kappa - Math.exp(present[KAPPA]), 0);
    this.base = this.hostPart(present);
  }

  /** The present coordinates plus a share of a move along the free axes. */
  moved(move: readonly number[], share: number): number[] {
    const x = this.chain.point(this.group);
    for (let i = 0; i < move.length; i++) x[this.axes[i]] += share * move[i];
    return x;
  }

  displaced(units: readonly number[]): number[] {
    const x = this.chain.point(this.group);
    for (const row of this.axes) {
      for (let k = 0; k < units.length; k++)
        x[row] += this.basis[3 * row + this.axes[k]] * units[k];
    }
    return x;
  }

  /** The rise of the log-posterior on the way to `x`, given that of the likelihood. */
  riseTo(x: number[], score: number): number {
    return score + this.hostPart(x) - this.base;
  }

  takeBest(points: number[][], rises: number[]): void {
    let best = 0;
    points.forEach((x, i) => {
      const logRatio = this.problem.logExposure[this.group] - x[ZETA];
      if (!(rises[i] > best && isAllowed(x[ALPHA], x[KAPPA], logRatio))) return;
      best = rises[i];
      this.chain.coordinates.set(x, 3 * this.group);
    });
  }

  /** The part of the log-posterior that the engine does not score. */
  private hostPart(x: number[]): number {
    const logTheta = logThetaOf(x, this.problem.logExposure[this.group]);
    const logTilt = Math.log1p(this.otherKappa + Math.exp(x[KAPPA]));
    return (
      this.prior.at(x[ALPHA], logTheta, x[ZETA]) -
      this.theta0 * expm1Over(this.chain.alpha0, logTilt)
    );
  }
}

/** Moves every group of a batch once. `bases` is the batch's part of `startingBases`. */
export async function newtonStep(
  problem: Problem,
  chains: readonly Chain[],
  bases: Float64Array,
  score: (trials: Float32Array) => Promise<Float32Array>,
): Promise<void> {
  const axes = freeAxes(problem.spec);
  const prior = new GroupPrior(problem.spec);
  const kappas = chains.map((chain) => chain.kappa());
  const climbers = Array.from({ length: problem.groups * chains.length }, (_, place) => {
    const [j, c] = [Math.floor(place / chains.length), place % chains.length];
    const at = 9 * (c * problem.groups + j);
    return new Climber(problem, prior, axes, chains[c], j, kappas[c], bases.subarray(at, at + 9));
  });

  /** The rise of the log-posterior from each climber's present point to its points, three at most. */
  async function risesTo(points: number[][][]): Promise<number[][]> {
    const trials = new Float32Array(4 * (SLOTS - 1) * climbers.length);
    for (let to = 0, place = 0; place < climbers.length; place++) {
      // Spare slots repeat the first point.
      for (let k = 0; k < SLOTS - 1; k++, to += 4) {
        const x = points[place][k] ?? points[place][0];
        for (const axis of AXES) trials[to + axis] = x[axis];
      }
    }
    const scores = await score(trials);
    return climbers.map((climber, place) => {
      const ratios = SCORE.stride * place + SCORE.ratios + 1;
      return points[place].map((x, i) => climber.riseTo(x, scores[ratios + i]));
    });
  }

  for (const waiting = stencil(axes.length); waiting.length > 0;) {
    const units = waiting.splice(0, SLOTS - 1);
    const rises = await risesTo(
      climbers.map((climber) => units.map((unit) => climber.displaced(unit))),
    );
    climbers.forEach((climber, place) => climber.rises.push(...rises[place]));
  }

  const trials = climbers.map((climber) => {
    const { move, basis } = newtonMove(restrict(climber.basis, axes), climber.rises);
    climber.basis.set(embed(basis, axes));
    return LINE_SEARCH.map((share) => climber.moved(move, share));
  });
  const rises = await risesTo(trials);
  climbers.forEach((climber, place) => climber.takeBest(trials[place], rises[place]));
}
