// The decisions on each group's coordinates, among the four points that the engine has proposed
// and scored. Groups are coupled only through Ψ₀(κ), so they are decided in turn.
import { SCORE, SLOTS } from './kernels/engine.js';
import { expm1Over } from '../../numeric/special.js';
import type { Stream } from '../../random/stream.js';
import type { Chain, Problem } from './chain.js';
import { chooseSlot } from './choice.js';
import { ALPHA, GroupPrior, isAllowed, KAPPA, ZETA } from './coordinates.js';

/** Within this reach, seven terms of the binomial series are exact to 1e-12. */
const REACH_OF_SERIES = 0.02;

/** scale × ((1 + x)^α − 1) / α. A group moves κ little, so the series nearly always serves. */
export function powerRise(scale: number, alpha: number, x: number): number {
  const y = alpha * x;
  if (!(Math.abs(x) < REACH_OF_SERIES && Math.abs(y) < REACH_OF_SERIES)) {
    return scale * expm1Over(alpha, Math.log1p(x));
  }
  const tail =
    1 + (y - 4 * x) * (1 / 5) * (1 + (y - 5 * x) * (1 / 6) * (1 + (y - 6 * x) * (1 / 7)));
  return (
    scale * x * (1 + (y - x) * 0.5 * (1 + (y - 2 * x) * (1 / 3) * (1 + (y - 3 * x) * 0.25 * tail)))
  );
}

/** The decisions of a batch of chains. Chains take turns within a group, as their records lie. */
export class GroupStep {
  private readonly prior: GroupPrior;
  private readonly logTarget = new Float64Array(SLOTS);
  private readonly logDensity = new Float64Array(SLOTS);
  /** By slot: how far Ψ₀ would rise. */
  private readonly rises = new Float64Array(SLOTS);
  /** Per chain: 1 + κ and θ₀ (1 + κ)^α₀, as the decisions so far have left them. */
  private readonly tilts: Float64Array;
  private readonly scales: Float64Array;

  constructor(
    private readonly problem: Problem,
    private readonly chains: readonly Chain[],
  ) {
    this.prior = new GroupPrior(problem.spec);
    this.tilts = new Float64Array(chains.length);
    this.scales = new Float64Array(chains.length);
  }

  decide(scores: Float32Array, walks: boolean, streams: readonly Stream[]): void {
    const { chains, logTarget, logDensity } = this;
    this.begin(scores);
    for (let j = 0, record = 0; j < this.problem.groups; j++) {
      for (let c = 0; c < chains.length; c++, record += SCORE.stride) {
        this.weigh(scores, record, j, c);
        const slot = chooseSlot(logTarget, logDensity, walks, streams[c]);
        if (slot > 0) this.take(scores, record, slot, j, c);
      }
    }
  }

  private begin(scores: Float32Array): void {
    const { chains, tilts, scales } = this;
    tilts.fill(1);
    for (let at = SCORE.kappa; at < scores.length;) {
      for (let c = 0; c < chains.length; c++, at += SCORE.stride) tilts[c] += scores[at];
    }
    chains.forEach((chain, c) => {
      scales[c] = Math.exp(chain.logTheta0 + chain.alpha0 * Math.log(tilts[c]));
      chain.proposed += this.problem.groups;
    });
  }

  /** Fills `logTarget` and `logDensity` from one record. */
  private weigh(scores: Float32Array, record: number, group: number, c: number): void {
    const { logTarget, logDensity, rises, prior } = this;
    const { alpha0 } = this.chains[c];
    const logExposure = this.problem.logExposure[group];
    const scale = this.scales[c];
    const perTilt = 1 / this.tilts[c];
    const kappa = scores[record + SCORE.kappa];
    for (let slot = 0, at = record; slot < SLOTS; slot++, at++) {
      const logitAlpha = scores[at + SCORE.coordinates + 4 * ALPHA];
      const logKappa = scores[at + SCORE.coordinates + 4 * KAPPA];
      const logZeta = scores[at + SCORE.coordinates + 4 * ZETA];
      logDensity[slot] = scores[at + SCORE.logDensity];
      logTarget[slot] = prior.at(logitAlpha, scores[at + SCORE.logTheta], logZeta);
      if (slot === 0) continue;
      rises[slot] = powerRise(scale, alpha0, (scores[at + SCORE.kappa] - kappa) * perTilt);
      logTarget[slot] += scores[at + SCORE.ratios] - rises[slot];
      if (!isAllowed(logitAlpha, logKappa, logExposure - logZeta)) logTarget[slot] = -Infinity;
    }
  }

  private take(scores: Float32Array, record: number, slot: number, group: number, c: number): void {
    const chain = this.chains[c];
    chain.accepted++;
    this.tilts[c] += scores[record + SCORE.kappa + slot] - scores[record + SCORE.kappa];
    this.scales[c] += chain.alpha0 * this.rises[slot];
    for (let axis = 0; axis < 3; axis++) {
      chain.coordinates[3 * group + axis] = scores[record + SCORE.coordinates + 4 * axis + slot];
    }
  }
}
