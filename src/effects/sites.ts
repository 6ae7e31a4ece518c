// A site is the gradient and curvature of a species' log-likelihood, averaged over posterior
// draws. The average, unlike the curvature at the mode, sees the wall that bounds an effect on
// one side when a species is absent from a whole class.

import { logistic } from '../numeric/special.js';
import { shapeOf } from '../model/negative-binomial.js';
import { SPECIES, type Batch } from './kernels/batch.js';
import { siteLayout } from './layout.js';
import { logLikelihood, predictor } from './likelihood.js';
import { ROW } from './rows.js';

/** The step of the finite differences in the log dispersion. */
const DIFFERENCE = 0.1;

/** Sums of expansions of one batch's log-likelihoods, from which sites are made. */
export class SiteSums {
  private readonly layout: ReturnType<typeof siteLayout>;
  private readonly sums: Float64Array;
  private readonly points: Uint32Array;
  /** The covariates of one row, after a 1 for the intercept. */
  private readonly covariates: Float64Array;

  constructor(private readonly batch: Batch) {
    this.layout = siteLayout(batch.rows.size);
    this.sums = new Float64Array(batch.features.length * this.layout.floats);
    this.points = new Uint32Array(batch.features.length);
    this.covariates = new Float64Array(batch.rows.effects + 1).fill(1);
  }

  add(species: number, point: Float64Array): void {
    const at = species * this.layout.floats;
    point.forEach((value, i) => (this.sums[at + this.layout.centre + i] += value));
    this.addRegression(species, point);
    if (this.batch.rows.family === 'counts') this.addDispersion(species, point);
    this.points[species]++;
  }

  /** Writes one species' averages to `sites`, leaving its step, and starts its sums afresh. */
  flush(species: number, sites: Float32Array): void {
    const { layout, sums } = this;
    const { size } = this.batch.rows;
    const at = species * layout.floats;
    for (let i = 0; i < size; i++) {
      const diagonal = at + layout.curvature + i * size + i;
      sums[diagonal] = Math.max(sums[diagonal], 0);
    }
    for (let i = at; i < at + layout.step; i++) sites[i] = sums[i] / this.points[species];
    sums.fill(0, at, at + layout.floats);
    this.points[species] = 0;
  }

  /** As a function of the predictor, either family is a logistic regression with odd trials. */
  private addRegression(species: number, point: Float64Array): void {
    const { rows, cells } = this.batch;
    const words = this.batch.species.subarray(SPECIES.words * species);
    const counts = rows.family === 'counts';
    const { phi, logPhi } = shapeOf(counts ? point[rows.size - 1] : 0);
    const addRow = (row: number, successes: number, trials: number) => {
      const chance = logistic(predictor(rows, row, point) - logPhi);
      this.addRow(species, row, successes - trials * chance, trials * chance * (1 - chance));
    };
    const usesNodes = words[SPECIES.usesNodes] === 1;
    for (let row = rows.samples; usesNodes && row < rows.samples + rows.nodes; row++) {
      addRow(row, 0, phi * rows.values[row * rows.stride + ROW.weight]);
    }
    for (let cell = words[SPECIES.firstCell]; cell < words[SPECIES.endCell]; cell++) {
      const count = cells[2 * cell + 1];
      if (counts) addRow(cells[2 * cell], count, usesNodes ? count : count + phi);
      else addRow(cells[2 * cell], 1, 0);
    }
  }

  /** Fills the lower triangle, which is all that a Cholesky factorisation reads. */
  private addRow(species: number, row: number, score: number, information: number): void {
    const { sums, layout, covariates } = this;
    const { values, stride, size, effects } = this.batch.rows;
    const at = species * layout.floats;
    for (let k = 0; k < effects; k++) covariates[k + 1] = values[row * stride + ROW.covariates + k];
    for (let i = 0; i <= effects; i++) {
      sums[at + layout.gradient + i] += score * covariates[i];
      const line = at + layout.curvature + i * size;
      for (let j = 0; j <= i; j++) sums[line + j] += information * covariates[i] * covariates[j];
    }
  }

  /** In expectation the dispersion is orthogonal to the mean, so it gets no mixed terms. */
  private addDispersion(species: number, point: Float64Array): void {
    const last = point.length - 1;
    const [below, here, above] = [-DIFFERENCE, 0, DIFFERENCE].map((shift) =>
      logLikelihood(this.batch, species, point.with(last, point[last] + shift)),
    );
    const at = species * this.layout.floats;
    const diagonal = at + this.layout.curvature + last * point.length + last;
    this.sums[at + this.layout.gradient + last] += (above - below) / (2 * DIFFERENCE);
    this.sums[diagonal] += (2 * here - above - below) / DIFFERENCE ** 2;
  }
}
