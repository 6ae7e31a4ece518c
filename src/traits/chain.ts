// The regression and the fitness rates are sampled jointly. Regressing on draws of fitness that
// ignore the trait would flatten the slope, as any error in a covariate does.
//
// A cluster of c reads has fitness S = G / (ζ_j + M_j), with G ~ Gamma(c − α_j). The run's kept
// draws of (α_j, ζ_j) are their prior here, and each group holds the index of one of them.

import gammaln from '@stdlib/math-base-special-gammaln';
import { logPrior, type Normal } from '../model/priors.js';
import type { Stream } from '../random/stream.js';
import { exponential, logGamma, normal } from '../random/variates.js';
import type { Run } from '../run/types.js';
import { along, fitLaplace } from '../mcmc/laplace.js';
import { sliceStep } from '../mcmc/slice.js';
import type { Response } from './family.js';
import { addToRows, type TraitDesign } from './model.js';

const INTERCEPT_PRIOR = { mean: 0, sd: 5 };
/** On a coefficient times its column's unit. */
const SLOPE_PRIOR = { mean: 0, sd: 2.5 };
const SLICE_WIDTH = 3;
const WALK_STEP = 3;

interface Group {
  index: number;
  members: number[];
  /** Of the run's kept draws. */
  draw: number;
}

export class TraitChain {
  /** The intercept, the slopes, and the log spread if the family has one. */
  point: Float64Array;
  private axes: Float64Array[] = [];
  private readonly priors: Normal[];
  private readonly groups: Group[];
  /** log G and t(S) of each member. */
  private readonly logGammas: Float64Array;
  private readonly fitness: Float64Array;
  private columns: Float64Array[] = [];

  constructor(
    private readonly run: Pick<Run, 'kept' | 'counts'>,
    private readonly design: TraitDesign,
    private readonly response: Response,
    stream: Stream,
  ) {
    const { members, slopes } = design;
    const spread = response.spread ? [response.spread.prior] : [];
    this.priors = [INTERCEPT_PRIOR, ...slopes.map(() => SLOPE_PRIOR), ...spread];
    this.point = Float64Array.from(this.priors, () => 0.5 * normal(stream));
    this.groups = run.counts.groupNames.map((_, index): Group => {
      return { index, members: [], draw: this.anyDraw(stream) };
    });
    this.logGammas = new Float64Array(members.length);
    this.fitness = new Float64Array(members.length);
    members.forEach(({ group, reads }, m) => {
      const { alpha, rate } = this.fitnessLaw(this.groups[group]);
      this.groups[group].members.push(m);
      this.logGammas[m] = logGamma(stream, reads - alpha);
      this.fitness[m] = design.transform(Math.exp(this.logGammas[m]) / rate, group);
    });
    this.adapt();
  }

  /** Turns the directions of the slice steps to the axes of the present conditional posterior. */
  adapt(): void {
    this.fillColumns();
    this.axes = fitLaplace((point) => this.logDensity(point), this.point).axes;
  }

  step(stream: Stream): void {
    for (const axis of this.axes) {
      const from = this.point;
      const logDensity = (distance: number) => this.logDensity(along(from, axis, distance));
      this.point = along(from, axis, sliceStep(stream, logDensity, 0, SLICE_WIDTH));
    }
    const predictors = this.predictors(this.point);
    for (const group of this.groups) {
      this.updateFitness(stream, group, predictors);
      this.updateDraw(stream, group, predictors);
    }
    this.fillColumns();
  }

  private anyDraw(stream: Stream): number {
    return Math.floor(stream.uniform() * this.run.kept.length);
  }

  private fitnessLaw({ index, draw }: Omit<Group, 'members'>) {
    const { alpha, zeta } = this.run.kept[draw].hyperparameters.groups[index];
    return { alpha, rate: zeta + this.run.counts.exposure[index] };
  }

  private fillColumns(): void {
    const { base, slopes, members } = this.design;
    this.columns = base.map((own, k) => addToRows(own.slice(), members, slopes[k], this.fitness));
  }

  private predictors(point: Float64Array): Float64Array {
    const sums = new Float64Array(this.columns[0].length).fill(point[0]);
    this.columns.forEach((column, k) => {
      for (let row = 0; row < sums.length; row++) sums[row] += point[k + 1] * column[row];
    });
    return sums;
  }

  private logDensity(point: Float64Array): number {
    const law = this.response.law(point[point.length - 1]);
    const predictors = this.predictors(point);
    let sum = point.reduce((total, value, i) => total + logPrior(this.priors[i], value), 0);
    for (let row = 0; row < predictors.length; row++) sum += law(row, predictors[row]);
    return sum;
  }

  /** What a member's row gains in its predictor if t(S) becomes `fitness`. */
  private shift(m: number, fitness: number): number {
    const { slopes } = this.design;
    let slope = 0;
    for (let k = 0; k < slopes.length; k++) slope += this.point[k + 1] * slopes[k][m];
    return slope * (fitness - this.fitness[m]);
  }

  /** Each fitness is proposed from its law given the counts, and judged by the trait. */
  private updateFitness(stream: Stream, group: Group, predictors: Float64Array): void {
    const law = this.response.law(this.point[this.point.length - 1]);
    const { alpha, rate } = this.fitnessLaw(group);
    const propose = (m: number, proposal: number, logPriorRatio: number) => {
      const { row } = this.design.members[m];
      const fitness = this.design.transform(Math.exp(proposal) / rate, group.index);
      const predictor = predictors[row] + this.shift(m, fitness);
      const logRatio = logPriorRatio + law(row, predictor) - law(row, predictors[row]);
      if (!(logRatio > -exponential(stream))) return;
      [predictors[row], this.logGammas[m], this.fitness[m]] = [predictor, proposal, fitness];
    };
    for (const m of group.members) {
      const shape = this.design.members[m].reads - alpha;
      propose(m, logGamma(stream, shape), 0);
      if (shape > 1) continue;
      // The trait may hold a singleton far out in its long left tail, which fresh draws seldom reach.
      const [from, step] = [this.logGammas[m], WALK_STEP * normal(stream)];
      propose(m, from + step, shape * step - Math.exp(from) * Math.expm1(step));
    }
  }

  /** Proposes another kept draw for the group, with every G as it is. */
  private updateDraw(stream: Stream, group: Group, predictors: Float64Array): void {
    const law = this.response.law(this.point[this.point.length - 1]);
    const draw = this.anyDraw(stream);
    const [from, to] = [this.fitnessLaw(group), this.fitnessLaw({ index: group.index, draw })];
    let logRatio = 0;
    const changes = group.members.map((m) => {
      const { row, reads } = this.design.members[m];
      const fitness = this.design.transform(Math.exp(this.logGammas[m]) / to.rate, group.index);
      const predictor = predictors[row] + this.shift(m, fitness);
      logRatio += (from.alpha - to.alpha) * this.logGammas[m];
      logRatio += gammaln(reads - from.alpha) - gammaln(reads - to.alpha);
      logRatio += law(row, predictor) - law(row, predictors[row]);
      return { m, row, fitness, predictor };
    });
    if (!(logRatio > -exponential(stream))) return;
    group.draw = draw;
    for (const { m, row, fitness, predictor } of changes) {
      [predictors[row], this.fitness[m]] = [predictor, fitness];
    }
  }
}
