import { expect, it } from 'vitest';
import { detectionChances } from '../../../src/model/detection.js';
import { HabitatTotalReports } from '../../../src/sampler/layered/hidden/habitat-totals.js';
import { poolWeights } from '../../../src/sampler/layered/hidden/pool-weights.js';
import { Exponents } from '../../../src/sampler/layered/hidden/totals.js';
import { SLOT } from '../../../src/sampler/layered/kernels/engine.js';
import { gridOrigin, NODES, STEP } from '../../../src/sampler/layered/kernels/grid.js';

const KAPPAS = [1, 40];
const origin = gridOrigin(KAPPAS[0] + KAPPAS[1]);
const rates = Float64Array.from({ length: NODES }, (_, node) => Math.exp(origin + STEP * node));
const weights = new Float64Array(NODES);
const pool = { alpha0: -1, shift: 0, weights, nodes: poolWeights(-1, origin, weights) };
const chances = detectionChances({ kind: 'total', floor: 0.1, midpoint: 2, slope: 3 });

/** Of a habitat with one group. */
function summaryOf(kappa) {
  const [alpha, p] = [0.5, 0.9];
  const slots = new Float32Array(SLOT.stride);
  slots[SLOT.alpha] = alpha;
  slots[SLOT.logP] = Math.log(p);
  slots[SLOT.kappa] = kappa;
  slots[SLOT.logScale] = Math.log((kappa * alpha) / (1 - (1 - p) ** alpha));
  return Float64Array.of(kappa, ...new Exponents().at(slots, 0));
}

function reportsOf(summaries, shape) {
  const reports = new HabitatTotalReports();
  reports.setChances(chances);
  reports.reset({ summaries, rates, shape, nodes: NODES, logAbsent: new Float64Array(NODES) });
  return reports;
}

it.each([0.1, 3, 30].flatMap((shape) => [0.01, 0.15, 0.75, 0.95, 1.2, 100].map((x) => [shape, x])))(
  'at the shape %f, a habitat that changes by a factor of %f gives the reach of a fresh start',
  (shape, factor) => {
    const summaries = KAPPAS.map(summaryOf);
    const reports = reportsOf(summaries, shape);
    const changed = summaryOf(factor * KAPPAS[1]);
    const expected = reportsOf([summaries[0], changed], shape).reach(pool);
    expect(reports.trial(pool, 1, changed) / expected).toBeCloseTo(1, 4);
    summaries[1].set(changed);
    expect(reports.reach(pool) / expected).toBeCloseTo(1, 4);
  },
);
