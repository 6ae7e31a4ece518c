// The twins of the group kernels in shaders/sampler/marginal, for one chain at a time.
import { CELLS_AT_A_TIME, LargeCells } from '../../../../model/cell-law/saddle.js';
import type { Stream } from '../../../../random/stream.js';
import { GUIDE, SCORE, SLOTS, type Tuning } from '../engine.js';
import type { Layout } from '../layout.js';
import { FORM } from '../group-form.js';
import { guidedCentre, proposalLogDensity, propose } from './group-proposals.js';
import { PolynomialSum } from './polynomials.js';
import { logThetaAt, shapeAt, type Point, type PreparedShape } from './shapes.js';

export interface Rates {
  logRates: Float32Array;
  rates: Float64Array;
  total: number;
}

const triangles = Array.from({ length: SLOTS }, () => new Float64Array(36));
const polynomials = new PolynomialSum();
const large = new LargeCells();

/** One shape per slot, good until the next call. */
export function slotsAt(layout: Layout, group: number, points: Point[]): PreparedShape[] {
  return points.map((point, slot) => shapeAt(point, layout.logExposure[group], triangles[slot]));
}

/** Σ_l log P(n_jl | H_l) over all species, up to terms that do not depend on the shape. */
function logLikelihood(layout: Layout, group: number, chain: Rates, shape: PreparedShape): number {
  const { start, firstLarge, column, count } = layout.byGroup;
  let reads = 0;
  for (let cell = start[group]; cell < firstLarge[group]; cell++) {
    reads += count[cell];
    polynomials.add(shape.triangle, count[cell], chain.rates[column[cell]] * shape.scale);
  }
  const smallCells = firstLarge[group] - start[group];
  let sum = polynomials.take() + smallCells * shape.logScale + reads * shape.logP;
  let outside = chain.total;
  for (let first = firstLarge[group]; first < start[group + 1]; first += CELLS_AT_A_TIME) {
    const size = Math.min(CELLS_AT_A_TIME, start[group + 1] - first);
    for (let cell = first; cell < first + size; cell++) {
      large.add(count[cell], chain.logRates[column[cell]], shape);
      outside -= chain.rates[column[cell]];
    }
    const logPmfs = large.score();
    for (let i = 0; i < size; i++) sum += logPmfs[i];
  }
  return sum - shape.kappa * Math.max(outside, 0);
}

/** Σ H, then the log-likelihood at slots 1 to 3 less that at slot 0. */
export function ratios(
  layout: Layout,
  group: number,
  chain: Rates,
  slots: PreparedShape[],
): number[] {
  const [base, ...others] = slots.map((shape) => logLikelihood(layout, group, chain, shape));
  return [chain.total, ...others.map((value) => value - base)];
}

/** Fills the `SCORE` record of one group and chain with three proposals. */
export function scoreProposals(
  layout: Layout,
  group: number,
  chain: Rates,
  { guides, forms, probing }: NonNullable<Tuning['groups']>,
  { present, walks, stream }: { present: Point; walks: boolean; stream: Stream },
  score: Float32Array,
): void {
  const logTotal = Math.log(Math.max(chain.total, 1e-35));
  const guide = guides.subarray(GUIDE.stride * group);
  const unscaled = (at: number): Point => [guide[at], guide[at + 1] - logTotal, guide[at + 2]];
  if (probing) {
    const probes = [0, 1, 2, 3].map((slot) => unscaled(GUIDE.points + 4 * slot));
    score.set(ratios(layout, group, chain, slotsAt(layout, group, probes)), SCORE.probes);
  }
  const centre = guidedCentre(guide, unscaled(GUIDE.intercept), score, SCORE.probes + 1);
  const form = forms.subarray(FORM.stride * group);
  const points = propose(form, present, centre, walks, stream);
  const slots = slotsAt(layout, group, points);
  points.forEach((point, slot) => {
    const shape = slots[slot];
    point.forEach((x, axis) => (score[SCORE.coordinates + 4 * axis + slot] = x));
    score[SCORE.logTheta + slot] = logThetaAt(shape, point);
    score[SCORE.kappa + slot] = shape.kappa;
    score[SCORE.logDensity + slot] = proposalLogDensity(form, point, centre);
  });
  score.set(ratios(layout, group, chain, slots), SCORE.ratios);
}
