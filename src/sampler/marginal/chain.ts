import type { Hyperparameters, Levy } from '../../model/parameters.js';
import { constrainAlpha0, type ModelSpec } from '../../model/priors.js';
import { Stream } from '../../random/stream.js';
import { KAPPA, levyOf } from './coordinates.js';

/** What all chains share. */
export interface Problem {
  spec: ModelSpec;
  seed: number;
  species: number;
  groups: number;
  exposure: Float64Array;
  logExposure: Float64Array;
}

/** The hyperparameters of one chain. Its species' rates live in an engine. */
export class Chain {
  alpha0 = 0;
  logTheta0 = 0;
  /** Group steps since warm-up: those that moved, and all. */
  accepted = 0;
  proposed = 0;
  /** Three coordinates per group. */
  readonly coordinates: Float64Array;
  private raw = 0;
  private readonly numbers: Stream;

  constructor(
    private readonly problem: Problem,
    readonly id: number,
  ) {
    this.coordinates = new Float64Array(3 * problem.groups);
    this.numbers = new Stream(problem.seed, 0, id);
  }

  /** α₀ on the scale of its prior. Setting it sets `alpha0` too. */
  get rawAlpha0(): number {
    return this.raw;
  }

  set rawAlpha0(raw: number) {
    this.raw = raw;
    this.alpha0 = constrainAlpha0(this.problem.spec.model, raw);
  }

  /** κ = Σ κ_j. */
  kappa(): number {
    let sum = 0;
    for (let at = KAPPA; at < this.coordinates.length; at += 3)
      sum += Math.exp(this.coordinates[at]);
    return sum;
  }

  /** A copy of one group's coordinates. */
  point(group: number): number[] {
    const x = this.coordinates;
    return [x[3 * group], x[3 * group + 1], x[3 * group + 2]];
  }

  /** The chain's random numbers for one step, good until the next call. */
  stream(purpose: number, iteration: number): Stream {
    return this.numbers.reopen(purpose, iteration);
  }

  hyperparameters(): Hyperparameters {
    const { spec, exposure } = this.problem;
    const groups: Levy[] = [];
    for (let j = 0; j < exposure.length; j++)
      groups.push(levyOf(spec, this.coordinates, 3 * j, exposure[j]));
    return { alpha0: this.alpha0, theta0: Math.exp(this.logTheta0), groups };
  }

  save(): number[] {
    return [this.rawAlpha0, this.logTheta0, this.accepted, this.proposed, ...this.coordinates];
  }

  restore(saved: Float64Array): void {
    [this.rawAlpha0, this.logTheta0, this.accepted, this.proposed] = saved;
    this.coordinates.set(saved.subarray(4));
  }
}
