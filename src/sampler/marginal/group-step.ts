// The decisions on each group's coordinates, among the four points that the engine has proposed
// and scored. Groups are coupled only through Ψ₀(κ), so they are decided in turn.
import { chooseSlot } from '../../backend/marginal/choice.js';
import { SCORE, SLOTS } from '../../backend/marginal/engine.js';
import { expm1Over } from '../../model/parameters.js';
import type { Stream } from '../../random/stream.js';
import type { Chain, Problem } from './chain.js';
import { ALPHA, GroupPrior, isAllowed, KAPPA, ZETA } from './coordinates.js';

/** Within this reach, seven terms of the binomial series are exact to 1e-12. */
const REACH_OF_SERIES = 0.02;

/** ((1 + x)^α − 1) / α. A group moves κ little, and the series is several times quicker. */
export function powerRise(alpha: number, x: number): number {
  const y = alpha * x;
  if (!(Math.abs(x) < REACH_OF_SERIES && Math.abs(y) < REACH_OF_SERIES)) {
    return expm1Over(alpha, Math.log1p(x));
  }
  const tail =
    1 + (y - 4 * x) * (1 / 5) * (1 + (y - 5 * x) * (1 / 6) * (1 + (y - 6 * x) * (1 / 7)));
  return x * (1 + (y - x) * 0.5 * (1 + (y - 2 * x) * (1 / 3) * (1 + (y - 3 * x) * 0.25 * tail)));
}

export class GroupStep {
  private readonly prior: GroupPrior;
  private readonly logTarget = new Float64Array(SLOTS);
  private readonly logDensity = new Float64Array(SLOTS);

  constructor(private readonly problem: Problem) {
    this.prior = new GroupPrior(problem.spec);
  }

  /** The chain's `SCORE` records start at `first` and lie `stride` apart. */
  decide(
    chain: Chain,
    scores: Float32Array,
    first: number,
    stride: number,
    walks: boolean,
    stream: Stream,
  ): void {
    const { logTarget, logDensity, prior } = this;
    const { groups, logExposure } = this.problem;
    const { alpha0, coordinates } = chain;
    let tilt = 1;
    for (let j = 0; j < groups; j++) tilt += scores[first + stride * j + SCORE.kappa];
    const scale = Math.exp(chain.logTheta0 + alpha0 * Math.log(tilt));
    const perTilt = 1 / tilt;
    /** How far the groups decided so far have moved κ. */
    let moved = 0;

    for (let j = 0, record = first; j < groups; j++, record += stride) {
      const others = moved - scores[record + SCORE.kappa];
      for (let slot = 0, at = record; slot < SLOTS; slot++, at++) {
        const logitAlpha = scores[at + SCORE.coordinates + 4 * ALPHA];
        const logKappa = scores[at + SCORE.coordinates + 4 * KAPPA];
        const logZeta = scores[at + SCORE.coordinates + 4 * ZETA];
        const rise = scale * powerRise(alpha0, (others + scores[at + SCORE.kappa]) * perTilt);
        const own = prior.at(logitAlpha, scores[at + SCORE.logTheta], logZeta) - rise;
        logDensity[slot] = scores[at + SCORE.logDensity];
        if (slot === 0) logTarget[slot] = own;
        else if (isAllowed(logitAlpha, logKappa, logExposure[j] - logZeta))
          logTarget[slot] = own + scores[at + SCORE.ratios];
        else logTarget[slot] = -Infinity;
      }

      const slot = chooseSlot(logTarget, logDensity, walks, stream);
      if (slot === 0) continue;
      chain.accepted++;
      moved = others + scores[record + SCORE.kappa + slot];
      for (let axis = 0; axis < 3; axis++) {
        coordinates[3 * j + axis] = scores[record + SCORE.coordinates + 4 * axis + slot];
      }
    }
    chain.proposed += groups;
  }
}
