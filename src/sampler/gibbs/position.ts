import { laplaceExponent, type Hyperparameters, type Levy } from '../../model/parameters.js';
import { constrainAlpha0, MAX_ALPHA, type ModelSpec, type Normal } from '../../model/priors.js';
import { logistic, logit } from '../../numeric/special.js';
import type { Stream } from '../../random/stream.js';
import { normal } from '../../random/variates.js';
import type { Clusters } from './clusters.js';
import type { Layout } from './layout.js';

export const ALPHA0 = 0;
export const GLOBAL_MASS = 1;
export const alphaIndex = (group: number) => 2 + 3 * group;
export const massIndex = (group: number) => 3 + 3 * group;
export const logZetaIndex = (group: number) => 4 + 3 * group;
export const coordinateCount = (groups: number) => 2 + 3 * groups;

const HIGHEST_START = logit(MAX_ALPHA) - 1;

/** A Lévy density with its Laplace exponent at the exposure that it meets. */
export interface Measure extends Levy {
  expected: number;
}

/**
 * What the random walks move for each θ. The paper moves log θ. `expected` moves the log of what
 * θ makes expected instead: the species Ψ₀(κ), and the clusters κ_j. Given X these are nearly
 * independent of the α, which the θ are not. Each differs from its log θ by a function of the
 * other coordinates, so the Jacobian is 1.
 */
export type MassScale = 'expected' | 'theta';

/** A chain's hyperparameters as unconstrained coordinates; α and ζ are on their priors' scales. */
export class Position {
  constructor(
    readonly values: Float64Array,
    private readonly spec: ModelSpec,
    private readonly layout: Layout,
    private readonly scale: MassScale,
  ) {}

  alpha0(): number {
    return constrainAlpha0(this.spec.model, this.values[ALPHA0]);
  }

  /** θ₀, and as `expected` Ψ₀(κ). */
  global(kappa: number): Measure {
    return this.measure(GLOBAL_MASS, this.alpha0(), 1, kappa);
  }

  /** The group's Lévy density, and as `expected` κ_j. */
  group(j: number): Measure {
    const { values, spec } = this;
    const alpha = spec.model === 'gamma' ? 0 : logistic(values[alphaIndex(j)]);
    const zeta = spec.zeta === 'learn' ? Math.exp(values[logZetaIndex(j)]) : spec.zeta;
    return this.measure(massIndex(j), alpha, zeta, this.layout.groups[j].exposure);
  }

  kappa(): number {
    return this.layout.groups.reduce((sum, _, j) => sum + this.group(j).expected, 0);
  }

  hyperparameters(): Hyperparameters {
    return {
      alpha0: this.alpha0(),
      theta0: this.global(this.kappa()).theta,
      groups: this.layout.groups.map((_, j) => {
        const { alpha, theta, zeta } = this.group(j);
        return { alpha, theta, zeta };
      }),
    };
  }

  /** Draws the α around their priors' means, and makes X and the rest roughly suit them. */
  disperse(stream: Stream, clusters: Clusters): void {
    const { values, layout } = this;
    const { priors } = this.spec;
    const near = ({ mean, sd }: Normal) => mean + Math.min(sd, 1) * normal(stream);
    const logMiss = (wanted: number, { expected }: Measure) =>
      Math.log(wanted / expected) + 0.5 * normal(stream);
    values[ALPHA0] = near(priors.alpha0);
    layout.groups.forEach(({ count, exposure }, j) => {
      values[alphaIndex(j)] = Math.min(near(priors.alpha), HIGHEST_START);
      values[logZetaIndex(j)] = Math.log(exposure / (count.at(-1) ?? 1)) + normal(stream);
      const { alpha } = this.group(j);
      clusters.byGroup[j].set(count.map((n) => Math.min(n, Math.log(n) + n ** alpha)));
    });
    clusters.sumUp();
    const species = Math.max(layout.singletons.length, 1);
    clusters.groupTotals.forEach((total, j) => {
      values[massIndex(j)] += logMiss((total + 1) / species, this.group(j));
    });
    values[GLOBAL_MASS] += logMiss(species, this.global(this.kappa()));
  }

  private measure(index: number, alpha: number, zeta: number, exposure: number): Measure {
    const perTheta = laplaceExponent({ alpha, theta: 1, zeta }, exposure);
    const mass = Math.exp(this.values[index]);
    return this.scale === 'theta'
      ? { alpha, theta: mass, zeta, expected: mass * perTheta }
      : { alpha, theta: mass / perTheta, zeta, expected: mass };
  }
}
