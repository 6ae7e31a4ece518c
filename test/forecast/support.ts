import { expect } from 'vitest';
import { Stream } from '../../src/random/stream.js';
import { mean, variance } from '../../src/numeric/summary.js';
import { drawPopulation } from '../../src/simulation/population.js';
import { denseRow } from '../../src/table/sparse.js';

/** Some hundreds of comparisons are made in all; a correct one passes this 99.999% of the time. */
export const STANDARD_ERRORS = 4.5;

const levy = (alpha, theta, zeta) => ({ alpha, theta, zeta });

export const EXPOSURE = [3, 8, 1.5];
export const HEAVY_TAILED = {
  alpha0: 0.4,
  theta0: 6,
  groups: [levy(0.6, 1.5, 0.5), levy(0.2, 0.7, 1), levy(0, 2, 0.3)],
};
export const FINITE_POOL = { ...HEAVY_TAILED, alpha0: -0.8, theta0: 40 };

/**
 * A run whose kept draws are all the truth. Given the hyperparameters, the true global rates are
 * one draw from their posterior, so forecasts from such runs have the model's law exactly.
 */
export function knownRun({ cells, logRates }, hyperparameters, exposure, draws = 2) {
  const groupNames = exposure.map((_, j) => `G${j + 1}`);
  const rates = Float32Array.from(logRates);
  return {
    study: {
      table: { featureIds: Array.from(rates, (_, l) => `sp${l}`), sampleIds: groupNames, cells },
      metadata: { columns: [] },
      source: { name: 'known', format: 'memory', sha256: '', notes: [] },
      warnings: [],
    },
    counts: {
      groupNames,
      cells,
      exposure: Float64Array.from(exposure),
      sampleGroup: Uint32Array.from(exposure.keys()),
      sampleExposure: Float64Array.from(exposure),
    },
    settings: { model: 'flexible' },
    converged: true,
    kept: Array.from({ length: draws }, (_, draw) => ({
      chain: 0,
      draw,
      hyperparameters,
      logRates: rates,
    })),
  };
}

export function simulatedRun(seed, hyperparameters, draws = 2, exposure = EXPOSURE) {
  const population = drawPopulation(new Stream(seed, 0), hyperparameters, exposure);
  return knownRun(population, hyperparameters, exposure, draws);
}

export function denseRows(cells, groups) {
  return Array.from({ length: cells.start.length - 1 }, (_, l) => [...denseRow(cells, l, groups)]);
}

export const sum = (values) => values.reduce((total, value) => total + value, 0);
export const readsOf = (cell) =>
  cell.reads_new_species + cell.reads_new_clusters + cell.reads_known_clusters;

const squaredDeviations = (values, centre = mean(values)) => values.map((x) => (x - centre) ** 2);

function expectClose(name, difference, standardError) {
  expect(Math.abs(difference), name).toBeLessThanOrEqual(STANDARD_ERRORS * standardError + 1e-12);
}

/** Two samples have one mean and one variance. */
export function expectSameMoments(name, one, other) {
  for (const [moment, of] of [
    ['mean', (values) => values],
    ['variance', (values) => squaredDeviations(values)],
  ]) {
    const [a, b] = [of(one), of(other)];
    const error = Math.sqrt(variance(a) / a.length + variance(b) / b.length);
    expectClose(`${moment} of ${name}`, mean(a) - mean(b), error);
  }
}

/** A summary of `size` independent values has the mean and the variance of a sample. */
export function expectSummaryOf(name, row, size, values) {
  const share = 1 / size + 1 / values.length;
  const spread = Math.max(variance(values), row.sd ** 2);
  expectClose(`mean of ${name}`, row.mean - mean(values), Math.sqrt(spread * share));
  const error = Math.sqrt(variance(squaredDeviations(values)) * share);
  // A sample without spread has only missed a rare event.
  if (error > 0) expectClose(`variance of ${name}`, row.sd ** 2 - variance(values), error);
}

export function rowOf(rows, wanted) {
  const found = rows.filter((row) => Object.entries(wanted).every(([key, x]) => row[key] === x));
  expect(found, JSON.stringify(wanted)).toHaveLength(1);
  return found[0];
}
