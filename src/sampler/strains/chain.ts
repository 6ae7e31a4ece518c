// Slice sampling in coordinates that the data nearly separate: Λ = Ψ₀(κ), the expected number of
// species, stands for θ₀, and κ_j for θ_j. Both are shifts of log θ, so there is no Jacobian.

import { laplaceExponent, type Hyperparameters, type Levy } from '../../model/parameters.js';
import { constrainAlpha0, logPrior, MAX_ALPHA, type ModelSpec } from '../../model/priors.js';
import { logistic } from '../../numeric/special.js';
import type { Stream } from '../../random/stream.js';
import { normal } from '../../random/variates.js';
import { mean } from '../../numeric/summary.js';
import { sliceStep } from '../../mcmc/slice.js';
import type { ClusterStatistics } from './likelihood.js';

/** A chain's state starts with these; α₀ and α_j are on the scale of their priors. */
const GLOBAL = { alpha0: 0, logSpecies: 1, floats: 2 } as const;
const GROUP = { alpha: 0, logKappa: 1, logZeta: 2, floats: 3 } as const;
/** α₀ and the common scale are correlated, and cheap to update. */
const GLOBAL_ROUNDS = 4;

/** The measure with the given α and ζ that has e^logSeen jumps seen at the exposure, on average. */
function levyWith(alpha: number, zeta: number, logSeen: number, exposure: number): Levy {
  const unit = laplaceExponent({ alpha, theta: 1, zeta }, exposure);
  return { alpha, zeta, theta: Math.exp(logSeen) / unit };
}

/** About three posterior standard deviations of a parameter that so many observations inform. */
function widthFor(observations: number): number {
  return 8 / Math.sqrt(8 + observations);
}

export function stateFloats(groups: number): number {
  return GLOBAL.floats + GROUP.floats * groups;
}

export class StrainChain {
  private readonly groups: Float64Array[];

  constructor(
    /** Changed in place. */
    private readonly state: Float64Array,
    private readonly data: ClusterStatistics,
    private readonly exposure: Float64Array,
    private readonly spec: ModelSpec,
  ) {
    this.groups = data.groups.map((_, j) => state.subarray(stateFloats(j), stateFloats(j + 1)));
  }

  /** Scattered round values of the right order of magnitude. */
  start(stream: Stream): void {
    const { state, data } = this;
    state[GLOBAL.alpha0] = 0.5 * normal(stream);
    state[GLOBAL.logSpecies] = Math.log(data.species.number) + 0.3 * normal(stream);
    const scale = normal(stream) - Math.log(data.species.number);
    data.groups.forEach(({ number, total }, j) => {
      const group = this.groups[j];
      group[GROUP.alpha] = Math.min(normal(stream), 3);
      group[GROUP.logKappa] = Math.log(number) + scale + 0.3 * normal(stream);
      group[GROUP.logZeta] = Math.log((this.exposure[j] * number) / total) + normal(stream) - 2;
    });
  }

  step(stream: Stream): void {
    this.groups.forEach((_, j) => this.updateShape(stream, j));
    this.updateKappas(stream);
    for (let round = 0; round < GLOBAL_ROUNDS; round++) {
      this.updateGlobal(stream);
      this.updateScale(stream);
    }
  }

  hyperparameters(): Hyperparameters {
    const { alpha, theta } = this.globalLevy(this.kappa());
    return { alpha0: alpha, theta0: theta, groups: this.groups.map((_, j) => this.groupLevy(j)) };
  }

  kappa(): number {
    return this.groups.reduce((sum, group) => sum + Math.exp(group[GROUP.logKappa]), 0);
  }

  private globalLevy(kappa: number): Levy {
    const alpha0 = constrainAlpha0(this.spec.model, this.state[GLOBAL.alpha0]);
    return levyWith(alpha0, 1, this.state[GLOBAL.logSpecies], kappa);
  }

  private groupLevy(j: number): Levy {
    const { model, zeta } = this.spec;
    const group = this.groups[j];
    return levyWith(
      model === 'gamma' ? 0 : logistic(group[GROUP.alpha]),
      zeta === 'learn' ? Math.exp(group[GROUP.logZeta]) : zeta,
      group[GROUP.logKappa],
      this.exposure[j],
    );
  }

  /** The terms of the log posterior that hold θ₀ or κ. */
  private globalTerms(kappa: number): number {
    const levy = this.globalLevy(kappa);
    const { species } = this.data;
    // A species' clusters are not Poisson counts at exposure κ: the factor κ^x is the groups'.
    const likelihood = species.logScale(levy, kappa) - species.total * Math.log(kappa);
    const expected = Math.exp(this.state[GLOBAL.logSpecies]);
    return likelihood - expected + logPrior(this.spec.priors.theta0, Math.log(levy.theta));
  }

  /** The terms that hold θ_j or ζ_j, without the prior of ζ_j. */
  private groupTerms(j: number): number {
    const levy = this.groupLevy(j);
    const prior = logPrior(this.spec.priors.theta, Math.log(levy.theta));
    return this.data.groups[j].logScale(levy, this.exposure[j]) + prior;
  }

  private updateShape(stream: Stream, j: number): void {
    const { model, zeta, priors } = this.spec;
    const sizes = this.data.groups[j];
    const width = widthFor(sizes.number);
    if (model !== 'gamma') {
      update(stream, this.groups[j], GROUP.alpha, width, (x) => {
        if (logistic(x) > MAX_ALPHA) return -Infinity;
        return sizes.logRising(logistic(x)) + this.groupTerms(j) + logPrior(priors.alpha, x);
      });
    }
    if (zeta === 'learn') {
      const logDensity = (x: number) => this.groupTerms(j) + logPrior(priors.zeta, x);
      update(stream, this.groups[j], GROUP.logZeta, 2, logDensity);
    }
  }

  private updateKappas(stream: Stream): void {
    let kappa = this.kappa();
    this.groups.forEach((group, j) => {
      const others = Math.max(0, kappa - Math.exp(group[GROUP.logKappa]));
      const logDensity = (x: number) => this.groupTerms(j) + this.globalTerms(others + Math.exp(x));
      update(stream, group, GROUP.logKappa, widthFor(this.data.groups[j].number), logDensity);
      kappa = others + Math.exp(group[GROUP.logKappa]);
    });
  }

  private updateGlobal(stream: Stream): void {
    const { model, priors } = this.spec;
    const { species } = this.data;
    const kappa = this.kappa();
    const width = widthFor(species.number);
    update(stream, this.state, GLOBAL.logSpecies, width, () => this.globalTerms(kappa));
    if (model === 'gamma') return;
    update(stream, this.state, GLOBAL.alpha0, width, (x) => {
      const rising = species.logRising(constrainAlpha0(model, x));
      return rising + this.globalTerms(kappa) + logPrior(priors.alpha0, x);
    });
  }

  /** Multiplies every κ_j, and so every θ_j, by one factor. */
  private updateScale(stream: Stream): void {
    const { groups, data } = this;
    const kappa = this.kappa();
    const logTheta = mean(groups.map((_, j) => Math.log(this.groupLevy(j).theta)));
    const logDensity = (shift: number) =>
      this.globalTerms(kappa * Math.exp(shift)) +
      data.species.total * shift +
      groups.length * logPrior(this.spec.priors.theta, logTheta + shift);
    const shift = sliceStep(stream, logDensity, 0, 1);
    for (const group of groups) group[GROUP.logKappa] += shift;
  }
}

/** A slice step on one entry of an array, which holds each trial value while it is scored. */
function update(
  stream: Stream,
  values: Float64Array,
  index: number,
  width: number,
  logDensity: (x: number) => number,
): void {
  values[index] = sliceStep(stream, (x) => logDensity((values[index] = x)), values[index], width);
}
