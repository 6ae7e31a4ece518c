// One species' likelihood with an intercept u for each subject, integrated out by Laplace's
// method. A subject adds
//
//   Σ_i ℓ_i(η_i + û) − h(û / σ) − log σ − ½ log H        H = Σ_i w_i + h″(û / σ) / σ²
//
// where h is the subjects' law and û maximises the first two terms. With z = η − log φ and
// p = logistic(z), either family is a logistic regression with n trials (the count plus φ, or 1):
// ℓ = y z − n softplus(z), its score is y − n p, and w = n p (1 − p).

import gammaln from '@stdlib/math-base-special-gammaln';
import { shapeOf } from '../../model/negative-binomial.js';
import { clamp, digamma } from '../../numeric/special.js';
import { predictor } from '../likelihood.js';
import { ROW, type Rows } from '../rows.js';
import type { SubjectLaw } from './laws.js';

const MOST_NEWTON_STEPS = 200;
const LONGEST_STEP = 3;
/** Keeps e^z and its square finite. */
const FARTHEST_PREDICTOR = 300;

/** A point is the intercept, the effects, for counts the log dispersion, and log σ. */
export class MixedLikelihood {
  readonly size: number;
  private readonly responses: Float64Array;
  /** How often each count above 0 occurs. */
  private readonly tally = new Map<number, number>();
  /** Each subject's last û, from which the next search starts. */
  private readonly modes: Float64Array;
  /** Of each sample: z without û, and its exponential. */
  private readonly predictors: Float64Array;
  private readonly odds: Float64Array;
  /** Of each sample at the last point: w, and the derivative of the whole in its η. */
  private readonly weights: Float64Array;
  private readonly slopes: Float64Array;
  private phi = 1;
  private sd = 1;

  constructor(
    private readonly rows: Rows,
    private readonly subjects: readonly Uint32Array[],
    private readonly law: SubjectLaw,
    counts: Uint32Array,
  ) {
    this.size = rows.size + 1;
    this.responses = Float64Array.from(counts, (y) => (this.isCounts ? y : Math.min(y, 1)));
    for (const y of counts) if (y > 0) this.tally.set(y, (this.tally.get(y) ?? 0) + 1);
    this.modes = new Float64Array(subjects.length);
    this.predictors = new Float64Array(rows.samples);
    this.odds = new Float64Array(rows.samples);
    this.weights = new Float64Array(rows.samples);
    this.slopes = new Float64Array(rows.samples);
  }

  /** The log of the species' mean share of the reads, or of its share of the samples. */
  firstIntercept(): number {
    const { values, stride, samples } = this.rows;
    const share = (y: number, i: number) => y * Math.exp(-values[i * stride + ROW.offset]);
    return Math.log(this.responses.reduce((sum, y, i) => sum + share(y, i), 0) / samples);
  }

  /** The log-likelihood up to a constant. Writes its gradient. */
  evaluate(point: Float64Array, gradient: Float64Array): number {
    const { rows, size } = this;
    const logDispersion = this.isCounts ? point[size - 2] : 0;
    const { phi, logPhi } = shapeOf(logDispersion);
    this.phi = phi;
    this.sd = Math.exp(point[size - 1]);
    for (let i = 0; i < rows.samples; i++) {
      const z = predictor(rows, i, point) - logPhi;
      this.predictors[i] = z;
      this.odds[i] = Math.exp(Math.min(z, FARTHEST_PREDICTOR));
    }

    const sums = { value: -this.subjects.length * point[size - 1], byLogPhi: 0, byLogSd: 0 };
    for (let subject = 0; subject < this.subjects.length; subject++) this.add(subject, sums);
    gradient.fill(0);
    for (let i = 0; i < rows.samples; i++) this.addRow(gradient, i, this.slopes[i]);
    gradient[size - 1] = sums.byLogSd;
    if (!this.isCounts) return sums.value;

    const [logGammaPhi, digammaPhi] = [gammaln(phi), digamma(phi)];
    for (const [count, times] of this.tally) {
      sums.value += times * (gammaln(count + phi) - logGammaPhi);
      sums.byLogPhi += times * phi * (digamma(count + phi) - digammaPhi);
    }
    // Beyond its range the dispersion is held constant.
    if (logPhi === -logDispersion) gradient[size - 2] = -sums.byLogPhi;
    return sums.value;
  }

  /** The derivatives of each subject's term in the intercept and the effects. */
  scores(point: Float64Array): Float64Array[] {
    this.evaluate(point, new Float64Array(this.size));
    return this.subjects.map((samples) => {
      const score = new Float64Array(this.rows.effects + 1);
      for (const i of samples) this.addRow(score, i, this.slopes[i]);
      return score;
    });
  }

  private get isCounts(): boolean {
    return this.rows.family === 'counts';
  }

  /** Adds a multiple of a sample's row of the design, which starts with the intercept's 1. */
  private addRow(into: Float64Array, sample: number, times: number): void {
    const { values, stride, effects } = this.rows;
    const first = sample * stride + ROW.covariates;
    into[0] += times;
    for (let k = 0; k < effects; k++) into[k + 1] += times * values[first + k];
  }

  /** Newton's method, held inside the bracket that the scores so far give. */
  private findMode(subject: number): number {
    const { responses, odds, phi, sd, isCounts } = this;
    const samples = this.subjects[subject];
    let [low, high] = [-Infinity, Infinity];
    let u = this.modes[subject];
    for (let step = 0; step < MOST_NEWTON_STEPS; step++) {
      const factor = Math.exp(u);
      const [, pull, bend] = this.law(u / sd);
      let score = -pull / sd;
      let curvature = bend / sd ** 2;
      for (const i of samples) {
        const trials = isCounts ? responses[i] + phi : 1;
        const q = 1 / (1 + odds[i] * factor);
        const expected = trials * odds[i] * factor * q;
        score += responses[i] - expected;
        curvature += expected * q;
      }
      const change = clamp(score / curvature, LONGEST_STEP);
      if (Math.abs(change) < 1e-5) return (this.modes[subject] = u + change);
      if (change > 0) low = u;
      else high = u;
      u = u + change > low && u + change < high ? u + change : (low + high) / 2;
    }
    this.modes[subject] = 0;
    return NaN;
  }

  /** û moves with every parameter, which matters to log H alone: `skew` is ∂H/∂û. */
  private add(subject: number, sums: { value: number; byLogPhi: number; byLogSd: number }): void {
    const { responses, predictors, odds, weights, slopes, phi, sd, isCounts } = this;
    const samples = this.subjects[subject];
    const u = this.findMode(subject);
    const factor = Math.exp(u);
    const v = u / sd;
    const [cost, pull, bend, twist] = this.law(v);
    let [curvature, skew] = [bend / sd ** 2, twist / sd ** 3];
    let [scoreByLogPhi, curvatureByLogPhi] = [0, 0];
    for (const i of samples) {
      const trials = isCounts ? responses[i] + phi : 1;
      const q = 1 / (1 + odds[i] * factor);
      const p = odds[i] * factor * q;
      const softplus = -Math.log(q);
      const weight = trials * p * q;
      weights[i] = weight;
      slopes[i] = responses[i] - trials * p;
      sums.value += responses[i] * (predictors[i] + u) - trials * softplus;
      sums.byLogPhi -= slopes[i] + phi * softplus;
      curvature += weight;
      skew += weight * (q - p);
      scoreByLogPhi += weight - phi * p;
      curvatureByLogPhi += phi * p * q - weight * (q - p);
    }
    const drift = skew / curvature;
    for (const i of samples) {
      const qLessP = 2 / (1 + odds[i] * factor) - 1;
      slopes[i] -= (weights[i] * (qLessP - drift)) / (2 * curvature);
    }
    sums.value -= cost + 0.5 * Math.log(curvature);
    sums.byLogPhi -= (curvatureByLogPhi + drift * scoreByLogPhi) / (2 * curvature);
    const scoreByLogSd = (bend * v + pull) / sd;
    const curvatureByLogSd = -(twist * v + 2 * bend) / sd ** 2;
    sums.byLogSd += pull * v - 1 - (curvatureByLogSd + drift * scoreByLogSd) / (2 * curvature);
  }
}
