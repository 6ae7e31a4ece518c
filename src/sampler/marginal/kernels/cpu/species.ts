// The twins of the species kernels in shaders/sampler/marginal, for one chain at a time.
import gammaln from '@stdlib/math-base-special-gammaln';
import { clusterPolynomial } from '../../../../model/cell-law.js';
import { LARGEST_SMALL_COUNT } from '../../../../model/cell-law/grid.js';
import { CELLS_AT_A_TIME, largeCellLogPmf, LargeCells } from '../../../../model/cell-law/saddle.js';
import type { Stream } from '../../../../random/stream.js';
import { logGamma } from '../../../../random/variates.js';
import { COLLAPSED, LOG_BOUND } from '../engine.js';
import type { Layout } from '../layout.js';
import { logisticLogDensity, logisticNoise } from '../pairs.js';
import { PolynomialSum } from './polynomials.js';
import type { PreparedShape } from './shapes.js';
import { exp, log } from '../../../../numeric/quick.js';

export interface ChainView {
  logRates: Float32Array;
  kappa: number;
  alpha0: number;
  shapes: PreparedShape[];
}

const polynomials = new PolynomialSum();
const large = new LargeCells();

/** As `propose_rate` of rate-proposal.wgsl. It takes three uniforms. */
export function proposeRate(
  stream: Stream,
  present: number,
  centre: number,
  sd: number,
  walks: boolean,
  width = 0.6 + 0.25 * Math.min(sd, 1),
  skew = Math.min(0.25 * sd, 0.5),
) {
  const u = stream.uniform32();
  const walking = stream.uniform32() < 0.5 && walks;
  const threshold = log(stream.uniform32());
  if (walking) return { next: present + 4 * sd * (u - 0.5), threshold, hastings: 0 };

  const scale = width * sd;
  const median = centre + scale * skew;
  const side = present < median ? -1 : 1;
  const [own, other] = [scale * (1 - side * skew), scale * (1 + side * skew)];
  const offset = -side * other * logisticNoise(u);
  const hastings = logisticLogDensity(present - median, own) - logisticLogDensity(offset, other);
  return { next: median + offset, threshold: threshold - hastings, hastings };
}

/** The log-density of log H given the hyperparameters, up to a constant. Large cells are only added to `large`. */
function logConditional(
  layout: Layout,
  chain: ChainView,
  species: number,
  logRate: number,
): number {
  const { start, firstLarge, column, count } = layout.bySpecies;
  const rate = exp(logRate);
  for (let cell = start[species]; cell < firstLarge[species]; cell++) {
    const shape = chain.shapes[column[cell]];
    polynomials.add(shape.triangle, count[cell], rate * shape.scale);
  }
  const sum = polynomials.take() + (firstLarge[species] - start[species] - chain.alpha0) * logRate;
  let outside = chain.kappa;
  for (let cell = firstLarge[species]; cell < start[species + 1]; cell++) {
    const shape = chain.shapes[column[cell]];
    large.add(count[cell], logRate, shape);
    outside -= shape.kappa;
  }
  return sum - (1 + Math.max(outside, 0)) * rate;
}

/** A run of species waits for the scores of its large cells. `offered` is less the rise that is needed. */
const RUN = 128;
const waiting = {
  next: new Float64Array(RUN),
  held: new Float64Array(RUN),
  offered: new Float64Array(RUN),
  spare: new Float64Array(RUN),
};

export function updateSpecies(
  layout: Layout,
  chain: ChainView,
  tuning: Float32Array,
  walks: boolean,
  stream: Stream,
) {
  const logTilt = Math.log1p(chain.kappa);
  const { start, firstLarge } = layout.bySpecies;
  const { logRates } = chain;
  for (let first = 0, end = 0; first < layout.species; first = end) {
    for (; end < layout.species && end - first < RUN && large.size < CELLS_AT_A_TIME; end++) {
      const [i, present] = [end - first, logRates[end]];
      const centre = tuning[2 * end] - logTilt;
      const { next, threshold } = proposeRate(
        stream.seek(end),
        present,
        centre,
        tuning[2 * end + 1],
        walks,
      );
      waiting.next[i] = next;
      waiting.spare[i] = stream.uniform32();
      waiting.held[i] = logConditional(layout, chain, end, present);
      waiting.offered[i] =
        logConditional(layout, chain, end, Math.min(next, LOG_BOUND)) - threshold;
    }
    const logPmfs = large.score();
    for (let l = first, i = 0, at = 0; l < end; l++, i++) {
      const cells = start[l + 1] - firstLarge[l];
      let held = waiting.held[i];
      let offered = waiting.offered[i];
      for (const last = at + cells; at < last; at++) {
        held += logPmfs[at];
        offered += logPmfs[at + cells];
      }
      at += cells;
      if (!Number.isFinite(held) || logRates[l] >= LOG_BOUND) {
        logRates[l] = NaN;
        continue;
      }
      if (waiting.next[i] < LOG_BOUND && held < offered) logRates[l] = waiting.next[i];
      if (collapses(layout, chain, l, waiting.spare[i])) logRates[l] = COLLAPSED;
    }
  }
}

/** P(X = 1 | N = count, H). */
function chanceOfOne(count: number, logRate: number, shape: PreparedShape): number {
  const { alpha, triangle } = shape;
  const rate = Math.exp(logRate);
  if (count <= LARGEST_SMALL_COUNT) {
    return (
      clusterPolynomial(triangle, count, 0) / clusterPolynomial(triangle, count, rate * shape.scale)
    );
  }
  const oneCluster = gammaln(count - alpha) - gammaln(count + 1) - gammaln(1 - alpha);
  const joint = count * shape.logP - rate * shape.kappa + logRate + shape.logScale + oneCluster;
  return Math.exp(joint - largeCellLogPmf(count, logRate, shape));
}

function collapses({ bySpecies }: Layout, chain: ChainView, species: number, u: number): boolean {
  const cell = bySpecies.start[species];
  if (bySpecies.start[species + 1] > cell + 1) return false;
  const shape = chain.shapes[bySpecies.column[cell]];
  return u < chanceOfOne(bySpecies.count[cell], chain.logRates[species], shape);
}

export function rateTotals(logRates: Float32Array): number[] {
  let rates = 0;
  let logs = 0;
  let collapsed = 0;
  for (const logRate of logRates) {
    if (logRate === COLLAPSED) {
      collapsed++;
    } else {
      rates += exp(logRate);
      logs += logRate;
    }
  }
  return [rates, logs, collapsed];
}

export function renew(logRates: Float32Array, renewal: Float32Array, stream: Stream): void {
  const [shift, shape, logTilt] = renewal;
  for (let l = 0; l < logRates.length; l++) {
    if (logRates[l] === COLLAPSED) logRates[l] = logGamma(stream.seek(l), shape) - logTilt;
    else logRates[l] += shift;
  }
}
