// The twins of carry.wgsl and cell-score.wgsl, for one chain and slot at a time.
import { largeCellLogPmf } from '../../../../model/cell-law/saddle.js';
import { PolynomialSum } from '../../../marginal/kernels/cpu/polynomials.js';
import { LOG_BOUND } from '../../../marginal/kernels/engine.js';
import { lookUp, NODES } from '../grid.js';
import type { LayeredLayout } from '../layout.js';
import type { SlotView } from './view.js';

const polynomials = new PolynomialSum();

/** Fills `carried` with the populations' log rates at the view's slot, and adds to each habitat's score. */
export function carryRates(
  layout: LayeredLayout,
  view: SlotView,
  { logRates, moments }: { logRates: Float32Array; moments: Float32Array },
  carried: Float32Array,
  scores: Float64Array,
): void {
  const { cells, hasHabitats, filtersCells } = layout;
  const { shape, presentShape } = view;
  for (let row = 0; row < cells.species; row++) {
    const habitat = layout.habitatOf[row];
    const global = hasHabitats ? logRates[cells.species + layout.speciesOf[row]] : 0;
    const held = view.evidence(row, true);
    const evidence = view.evidence(row, false);
    const centred = logRates[row] - view.centre(held, presentShape, global);
    let next = centred + view.centre(evidence, shape, global);
    if (hasHabitats) {
      const narrowing = (presentShape + held.weight) / (shape + evidence.weight);
      next += (Math.sqrt(narrowing) - 1) * (centred - moments[2 * row]);
      scores[habitat] += 0.5 * Math.log(narrowing);
    }
    carried[row] = Math.min(next, LOG_BOUND);
    next = carried[row];
    scores[habitat] += view.logPrior(next, global) - view.kappa(habitat) * Math.exp(next);
    if (filtersCells)
      scores[habitat] += lookUp(view.habitatZeros, NODES * habitat, next - view.origin);
  }
}

/** Σ log(P / Z) over a group's cells, up to a constant. */
export function scoreCells(
  { cells, filtersCells }: LayeredLayout,
  view: SlotView,
  group: number,
  { logRates, rates }: { logRates: Float32Array; rates: Float64Array },
): number {
  const { start, firstLarge, column, count } = cells.byGroup;
  const shape = view.shapes[group];
  let sum = 0;
  for (let cell = start[group]; cell < firstLarge[group]; cell++) {
    polynomials.add(shape.triangle, count[cell], rates[column[cell]] * shape.scale);
    sum += logRates[column[cell]] + shape.logScale + count[cell] * shape.logP;
  }
  for (let cell = firstLarge[group]; cell < start[group + 1]; cell++) {
    const row = column[cell];
    sum += largeCellLogPmf(count[cell], Math.log(count[cell]), logRates[row], shape);
    sum += rates[row] * shape.kappa;
  }
  for (let cell = start[group]; filtersCells && cell < start[group + 1]; cell++) {
    sum -= lookUp(view.groupZeros, NODES * group, logRates[column[cell]] - view.origin);
  }
  return sum + polynomials.take();
}
