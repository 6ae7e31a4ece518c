// The priors that species share, and their updates on the host.
//
//   effect k         ~ (1 − π_k) N(0, 0.05²) + π_k N(0, τ_k²)    π_k ~ U(0, 1), log τ_k ~ N(0, 0.75²)
//   intercept        ~ N(m, s²)                                  m ~ N(0, 10²), log s ~ N(0, 0.75²)
//   log dispersion   ~ N(m, s²)                                  m ~ N(0, 3²),  log s ~ N(0, 0.75²)

import { logit } from '../numeric/special.js';
import { logPrior } from '../model/priors.js';
import type { Stream } from '../random/stream.js';
import { beta, normal } from '../random/variates.js';
import { sliceStep } from '../mcmc/slice.js';
import { PRIOR, stateLayout } from './layout.js';
import type { Rows } from './rows.js';

export const NEGLIGIBLE_SD = 0.05;
export const LOG_SD_PRIOR = { mean: 0, sd: 0.75 };
export const MEAN_SD = { intercept: 10, dispersion: 3 };
export const FLAT_SD = { coefficient: 100, dispersion: 10 };

function everyChain(rows: Rows, chains: number, prior: (coordinate: number) => number[]) {
  const priors = new Float32Array(chains * rows.size * PRIOR.floats);
  for (let i = 0; i < chains * rows.size; i++) priors.set(prior(i % rows.size), i * PRIOR.floats);
  return priors;
}

export function isEffect(rows: Rows, coordinate: number): boolean {
  return coordinate >= 1 && coordinate <= rows.effects;
}

/** Wide, so that no effect starts shrunk. */
export function startingPriors(rows: Rows, chains: number): Float32Array {
  return everyChain(rows, chains, (coordinate) => {
    if (isEffect(rows, coordinate)) return [0, 2.5, NEGLIGIBLE_SD, 0];
    return [0, coordinate === 0 ? MEAN_SD.intercept : MEAN_SD.dispersion];
  });
}

export function flatPriors(rows: Rows, chains: number): Float32Array {
  return everyChain(rows, chains, (coordinate) => [
    0,
    coordinate > rows.effects ? FLAT_SD.dispersion : FLAT_SD.coefficient,
  ]);
}

/** Draws one chain's priors, in place, given the states of all species. */
export function updatePriors(
  stream: Stream,
  rows: Rows,
  priors: Float32Array,
  states: Float32Array,
  chain: number,
): void {
  const chains = priors.length / (rows.size * PRIOR.floats);
  const layout = stateLayout(rows.size);
  const species = states.length / (chains * layout.floats);
  for (let coordinate = 0; coordinate < rows.size; coordinate++) {
    const prior = priors.subarray((chain * rows.size + coordinate) * PRIOR.floats);
    const effect = isEffect(rows, coordinate);
    const values: number[] = [];
    for (let at = chain * layout.floats; at < states.length; at += chains * layout.floats) {
      const wide = !effect || (states[at + layout.large] >> (coordinate - 1)) & 1;
      if (wide) values.push(states[at + coordinate]);
    }
    if (effect) {
      const share = beta(stream, 1 + values.length, 1 + species - values.length);
      prior[PRIOR.logOddsLarge] = logit(share);
    } else {
      const meanSd = coordinate === 0 ? MEAN_SD.intercept : MEAN_SD.dispersion;
      prior[PRIOR.mean] = drawMean(stream, values, prior[PRIOR.sd], meanSd);
    }
    prior[PRIOR.sd] = drawSd(stream, values, prior[PRIOR.mean], prior[PRIOR.sd]);
  }
}

function drawMean(stream: Stream, values: number[], sd: number, priorSd: number): number {
  const precision = values.length / sd ** 2 + 1 / priorSd ** 2;
  const total = values.reduce((sum, value) => sum + value, 0);
  return total / sd ** 2 / precision + normal(stream) / Math.sqrt(precision);
}

function drawSd(stream: Stream, values: number[], mean: number, present: number): number {
  const squares = values.reduce((sum, value) => sum + (value - mean) ** 2, 0);
  const logDensity = (logSd: number) =>
    logPrior(LOG_SD_PRIOR, logSd) - values.length * logSd - 0.5 * squares * Math.exp(-2 * logSd);
  const width = 2 / Math.sqrt(1 + values.length);
  return Math.exp(sliceStep(stream, logDensity, Math.log(present), width));
}
