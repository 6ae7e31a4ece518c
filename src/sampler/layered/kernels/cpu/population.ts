import { LargeCells } from '../../../../model/cell-law/saddle.js';
import { PolynomialSum } from '../../../marginal/kernels/cpu/polynomials.js';
import { LOG_BOUND } from '../../../marginal/kernels/engine.js';
import { lookUp, NODES } from '../grid.js';
import type { LayeredLayout } from '../layout.js';
import type { SlotView } from './view.js';
import { exp } from '../../../../numeric/quick.js';

/** A smaller share of a habitat's κ is what rounding leaves of nothing. */
const LEAST_SHARE = 1e-6;

const polynomials = new PolynomialSum();
const large = new LargeCells();

/** The log-likelihood of a population's rate over all groups of its habitat, up to a term of the counts alone. */
export function logLikelihood(
  layout: LayeredLayout,
  view: SlotView,
  row: number,
  logRate: number,
): number {
  if (logRate >= LOG_BOUND) return -Infinity;
  const { start, firstLarge, column, count } = layout.cells.bySpecies;
  const habitat = layout.habitatOf[row];
  const rate = exp(logRate);
  let sum = 0;
  for (let cell = start[row]; cell < firstLarge[row]; cell++) {
    const shape = view.shapes[column[cell]];
    polynomials.add(shape.triangle, count[cell], rate * shape.scale);
    sum += logRate + shape.logScale + count[cell] * shape.logP;
  }
  if (firstLarge[row] > start[row]) sum += polynomials.take();
  let outside = view.kappa(habitat);
  for (let cell = firstLarge[row]; cell < start[row + 1]; cell++) {
    const shape = view.shapes[column[cell]];
    large.add(count[cell], logRate, shape);
    outside -= shape.kappa;
  }
  if (large.size > 0) {
    const logPmfs = large.score();
    for (let i = 0; i < start[row + 1] - firstLarge[row]; i++) sum += logPmfs[i];
  }
  if (layout.filtersCells) {
    sum += lookUp(view.habitatZeros, NODES * habitat, logRate - view.origin);
    for (let cell = start[row]; cell < start[row + 1]; cell++) {
      sum -= lookUp(view.groupZeros, NODES * column[cell], logRate - view.origin);
    }
  }
  return outside > LEAST_SHARE * view.kappa(habitat) ? sum - outside * rate : sum;
}
