// Updates α₀, θ₀ and the overall scale from sums over species and groups, so each try costs O(1).
//
// The scale move adds δ to every log H and takes it from every log θ_j, and so from log κ. It leaves
// each cell's law as it was. θ₀ is carried as Ψ₀(κ), which the number of species pins down whatever
// α₀ and δ. A point is (raw α₀, log Ψ₀, log κ).
import gammaln from '@stdlib/math-base-special-gammaln';
import { SLOTS } from './kernels/engine.js';
import { expm1Over } from '../../numeric/special.js';
import { constrainAlpha0, logPrior } from '../../model/priors.js';
import type { Stream } from '../../random/stream.js';
import type { Chain, Problem } from './chain.js';
import { chooseSlot } from './choice.js';
import { KAPPA } from './coordinates.js';
import { STATISTICS, type GlobalGuide } from './global-guide.js';

/** Beyond this, 1 − α₀ is lost in f32 or −α₀ overflows the rates. */
const LARGEST_RAW_ALPHA0 = 15;

/** Of the parabola's points, in logistic scales: about one sd. */
const SPACING = 1.8;

export interface GlobalProposals {
  /** The shape of the random walk's box: a lower triangular 3 × 3 matrix by rows. */
  root: Float64Array;
  guide: GlobalGuide;
}

/** What warm-up learns from one step. */
export interface GlobalReport {
  statistics: number[];
  point: number[];
  /** How far the random walk moved. */
  walk: number[];
  /** Whether a proposal of the guide was taken. */
  jumped: boolean;
}

/** What the step needs to know of the model, with the scale moved so that Σ κ_j is `kappa`. */
export interface PoolLaw {
  /** The expected number of species seen, over θ₀. */
  reach(alpha0: number, kappa: number): number;
  /** What a species whose rate is integrated out adds to the log-posterior, besides log θ₀. */
  collapsed(alpha0: number, logKappa: number, logTilt: number): number;
}

const PLAIN_LAW: PoolLaw = {
  reach: (alpha0, kappa) => expm1Over(alpha0, Math.log1p(kappa)),
  // One cluster, ∝ θ_j H, integrated over H: Γ(1 − α₀) cancels the Lévy density's.
  collapsed: (alpha0, logKappa, logTilt) => (alpha0 - 1) * logTilt + logKappa,
};

/** One chain at a time: `begin`, `walk`, `jump` or `reflect`, `finish`. */
export class GlobalStep {
  /**
   * With the rates in units of 1 / κ, and per species: Σ H and Σ log H over those not collapsed,
   * and the number collapsed. Then the groups' mean log(θ_j / κ).
   */
  private readonly statistics = new Float64Array(STATISTICS);
  /** By slot and axis. Slot 0 is the present point. */
  private readonly points = new Float64Array(3 * SLOTS);
  private readonly logTarget = new Float64Array(SLOTS);
  private readonly logDensity = new Float64Array(SLOTS);
  private readonly logTheta0 = new Float64Array(SLOTS);
  private readonly logTilt = new Float64Array(SLOTS);
  private readonly start = new Float64Array(3);
  private readonly walked = new Float64Array(3);
  private jumped = false;
  private law = PLAIN_LAW;

  constructor(
    private readonly problem: Problem,
    private readonly proposals: GlobalProposals,
  ) {}

  /** `totals` holds the chain's answer of `updateSpecies` from `at` on. */
  begin(chain: Chain, kappa: number, totals: Float64Array, at: number, law = PLAIN_LAW): void {
    const { statistics, points, start } = this;
    this.law = law;
    const { species, groups } = this.problem;
    const logKappa = Math.log(kappa);
    const collapsed = totals[at + 2];
    statistics[0] = (kappa * totals[at]) / species;
    statistics[1] = (totals[at + 1] + (species - collapsed) * logKappa) / species;
    statistics[2] = collapsed / species;
    statistics[3] = totals[at + 3] / groups - logKappa;
    start[0] = points[0] = chain.rawAlpha0;
    start[1] = points[1] = chain.logTheta0 + Math.log(law.reach(chain.alpha0, kappa));
    start[2] = points[2] = logKappa;
    this.score(0);
  }

  /** Takes `tries` random-walk steps, uniform in a box. */
  walk(tries: number, stream: Stream): void {
    const { points, logTarget } = this;
    const { root } = this.proposals;
    for (let i = 0; i < tries; i++) {
      const u = stream.uniform() - 0.5;
      const v = stream.uniform() - 0.5;
      const w = stream.uniform() - 0.5;
      points[3] = points[0] + root[0] * u;
      points[4] = points[1] + root[3] * u + root[4] * v;
      points[5] = points[2] + root[6] * u + root[7] * v + root[8] * w;
      this.score(1);
      if (stream.uniform() < Math.exp(logTarget[1] - logTarget[0])) this.take(1);
    }
    for (let axis = 0; axis < 3; axis++) this.walked[axis] = points[axis] - this.start[axis];
  }

  /** Chooses among the guide's proposals, if it has been fitted. */
  jump(stream: Stream): void {
    const { guide } = this.proposals;
    this.jumped = false;
    if (!guide.fitted) return;
    guide.propose(this.statistics, this.points, this.logDensity, stream);
    for (let slot = 1; slot < SLOTS; slot++) this.score(slot);
    const slot = chooseSlot(this.logTarget, this.logDensity, false, stream);
    this.jumped = slot > 0;
    this.take(slot);
  }

  /**
   * Along each of the guide's directions, proposes the point's mirror image in the top of a parabola
   * through three scores. These lie around the guide's centre, wherever on that line the point is.
   */
  reflect(stream: Stream): void {
    const { points, logTarget } = this;
    const { guide } = this.proposals;
    guide.noiseAt(this.statistics, points).forEach((held, axis) => {
      const direction = guide.direction(axis);
      if (direction[axis] === 0) return;
      const scoreAt = (noise: number) => {
        for (let i = 0; i < 3; i++) points[3 + i] = points[i] + (noise - held) * direction[i];
        this.score(1);
        return logTarget[1];
      };
      const [low, middle, high] = [scoreAt(-SPACING), scoreAt(0), scoreAt(SPACING)];
      const top = (SPACING * (high - low)) / (2 * (2 * middle - low - high));
      const rise = scoreAt(2 * (Number.isFinite(top) ? top : 0) - held) - logTarget[0];
      if (stream.uniform() < Math.exp(rise)) this.take(1);
    });
  }

  /** Moves the chain, and writes what the engine still owes to `renewal` from `at` on. */
  finish(chain: Chain, renewal: Float32Array, at: number): void {
    const shift = this.start[2] - this.points[2];
    chain.rawAlpha0 = this.points[0];
    chain.logTheta0 = this.logTheta0[0];
    for (let i = KAPPA; i < chain.coordinates.length; i += 3) chain.coordinates[i] -= shift;
    renewal[at] = shift;
    renewal[at + 1] = 1 - chain.alpha0;
    renewal[at + 2] = this.logTilt[0];
  }

  report(): GlobalReport {
    const { statistics, points, walked, jumped } = this;
    return {
      statistics: [statistics[0], statistics[1], statistics[2], statistics[3]],
      point: [points[0], points[1], points[2]],
      walk: [walked[0], walked[1], walked[2]],
      jumped,
    };
  }

  private take(slot: number): void {
    for (let axis = 0; axis < 3; axis++) this.points[axis] = this.points[3 * slot + axis];
    this.logTarget[0] = this.logTarget[slot];
    this.logTheta0[0] = this.logTheta0[slot];
    this.logTilt[0] = this.logTilt[slot];
  }

  private score(slot: number): void {
    const { spec, species, groups } = this.problem;
    const { statistics, points } = this;
    const rawAlpha0 = points[3 * slot];
    const logExpected = points[3 * slot + 1];
    const logKappa = points[3 * slot + 2];
    const alpha0 = constrainAlpha0(spec.model, rawAlpha0);
    const kappa = Math.exp(logKappa);
    const logTilt = Math.log1p(kappa);
    const logTheta0 = logExpected - Math.log(this.law.reach(alpha0, kappa));

    const kept = 1 - statistics[2];
    const ofKept =
      -kept * gammaln(1 - alpha0) -
      alpha0 * (statistics[1] - kept * logKappa) -
      statistics[0] / kappa;
    const ofCollapsed = statistics[2] * this.law.collapsed(alpha0, logKappa, logTilt);
    const priors =
      logPrior(spec.priors.theta0, logTheta0) +
      (spec.model === 'gamma' ? 0 : logPrior(spec.priors.alpha0, rawAlpha0)) +
      groups * logPrior(spec.priors.theta, statistics[3] + logKappa);
    const logTarget = species * (logTheta0 + ofKept + ofCollapsed) - Math.exp(logExpected) + priors;
    this.logTarget[slot] =
      rawAlpha0 <= LARGEST_RAW_ALPHA0 && logTarget < Infinity ? logTarget : -Infinity;
    this.logTheta0[slot] = logTheta0;
    this.logTilt[slot] = logTilt;
  }
}
