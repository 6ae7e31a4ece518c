// The twins of the species kernels in shaders/sampler/marginal, for one chain at a time.
import gammaln from '@stdlib/math-base-special-gammaln';
import { clusterPolynomial } from '../../../../model/cell-law.js';
import { LARGEST_SMALL_COUNT } from '../../../../model/cell-law/grid.js';
import { largeCellLogPmf } from '../../../../model/cell-law/saddle.js';
import type { Stream } from '../../../../random/stream.js';
import { logGamma } from '../../../../random/variates.js';
import { COLLAPSED, LOG_BOUND } from '../engine.js';
import type { Layout } from '../layout.js';
import { logisticLogDensity, logisticNoise } from '../pairs.js';
import { PolynomialSum } from './polynomials.js';
import type { PreparedShape } from './shapes.js';

export interface ChainView {
  logRates: Float32Array;
  kappa: number;
  alpha0: number;
  shapes: PreparedShape[];
}

const polynomials = new PolynomialSum();

/** As `propose_rate` of rate-proposal.wgsl. It takes three uniforms. */
export function proposeRate(
  stream: Stream,
  present: number,
  centre: number,
  sd: number,
  walks: boolean,
) {
  const u = stream.uniform32();
  const walking = stream.uniform32() < 0.5 && walks;
  const threshold = Math.log(stream.uniform32());
  if (walking) return { next: present + 4 * sd * (u - 0.5), threshold, hastings: 0 };

  const scale = (0.6 + 0.25 * Math.min(sd, 1)) * sd;
  const skew = Math.min(0.25 * sd, 0.5);
  const median = centre + scale * skew;
  const side = present < median ? -1 : 1;
  const [own, other] = [scale * (1 - side * skew), scale * (1 + side * skew)];
  const offset = -side * other * logisticNoise(u);
  const hastings = logisticLogDensity(present - median, own) - logisticLogDensity(offset, other);
  return { next: median + offset, threshold: threshold - hastings, hastings };
}

/** The log-density of log H given the hyperparameters, up to a constant. */
function logConditional(
  layout: Layout,
  chain: ChainView,
  species: number,
  logRate: number,
): number {
  if (logRate >= LOG_BOUND) return -Infinity;
  const { start, firstLarge, column, count } = layout.bySpecies;
  const rate = Math.exp(logRate);
  for (let cell = start[species]; cell < firstLarge[species]; cell++) {
    const shape = chain.shapes[column[cell]];
    polynomials.add(shape.triangle, count[cell], rate * shape.scale);
  }
  let sum = polynomials.take() + (firstLarge[species] - start[species] - chain.alpha0) * logRate;
  let outside = chain.kappa;
  for (let cell = firstLarge[species]; cell < start[species + 1]; cell++) {
    const shape = chain.shapes[column[cell]];
    sum += largeCellLogPmf(count[cell], Math.log(count[cell]), logRate, shape);
    outside -= shape.kappa;
  }
  return sum - (1 + Math.max(outside, 0)) * rate;
}

export function updateSpecies(
  layout: Layout,
  chain: ChainView,
  tuning: Float32Array,
  walks: boolean,
  stream: Stream,
) {
  const logTilt = Math.log1p(chain.kappa);
  for (let l = 0; l < layout.species; l++) {
    const present = chain.logRates[l];
    const { next, threshold } = proposeRate(
      stream.seek(l),
      present,
      tuning[2 * l] - logTilt,
      tuning[2 * l + 1],
      walks,
    );
    const held = logConditional(layout, chain, l, present);
    if (!Number.isFinite(held)) {
      chain.logRates[l] = NaN;
      continue;
    }
    if (threshold < logConditional(layout, chain, l, next) - held) chain.logRates[l] = next;
    if (collapses(layout, chain, l, stream.uniform32())) chain.logRates[l] = COLLAPSED;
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
  return Math.exp(joint - largeCellLogPmf(count, Math.log(count), logRate, shape));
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
      rates += Math.exp(logRate);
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
