// The twin of shaders/effects/likelihood.wgsl.

import { positiveLogPmf, shapeOf, zeroLogPmf } from '../model/negative-binomial.js';
import { SPECIES, type Batch } from './kernels/batch.js';
import { ROW, type Rows } from './rows.js';
import { softplus } from '../numeric/special.js';

/** The linear predictor of a row at a species' coordinates. */
export function predictor(rows: Rows, row: number, point: Float64Array): number {
  const { values, effects } = rows;
  const at = row * rows.stride;
  let sum = point[0] + values[at + ROW.offset];
  for (let k = 0; k < effects; k++) sum += point[k + 1] * values[at + ROW.covariates + k];
  return sum;
}

/** Σ log(1 + e^(predictor − shift)) over all samples, by way of the nodes. */
function sumOverSamples(rows: Rows, point: Float64Array, shift: number): number {
  let sum = 0;
  for (let row = rows.samples; row < rows.samples + rows.nodes; row++) {
    const weight = rows.values[row * rows.stride + ROW.weight];
    sum += weight * softplus(predictor(rows, row, point) - shift);
  }
  return sum;
}

/** The log-likelihood of one species of the batch, up to a constant. */
export function logLikelihood(batch: Batch, index: number, point: Float64Array): number {
  const { rows, species, cells } = batch;
  const first = species[SPECIES.words * index + SPECIES.firstCell];
  const end = species[SPECIES.words * index + SPECIES.endCell];
  if (rows.family === 'presence') {
    let sum = -sumOverSamples(rows, point, 0);
    for (let cell = first; cell < end; cell++) sum += predictor(rows, cells[2 * cell], point);
    return sum;
  }

  const shape = shapeOf(point[rows.size - 1]);
  const usesNodes = species[SPECIES.words * index + SPECIES.usesNodes] === 1;
  let sum = usesNodes ? -shape.phi * sumOverSamples(rows, point, shape.logPhi) : 0;
  for (let cell = first; cell < end; cell++) {
    const logMean = predictor(rows, cells[2 * cell], point);
    const count = cells[2 * cell + 1];
    sum += count > 0 ? positiveLogPmf(count, logMean, shape) : zeroLogPmf(logMean, shape);
    if (usesNodes) sum -= zeroLogPmf(logMean, shape);
  }
  return sum;
}
