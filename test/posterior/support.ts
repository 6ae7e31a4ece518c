import { join } from 'node:path';
import { describe, expect, type TestContext } from 'vitest';
import { CpuRateKernels } from '../../src/posterior/kernels/cpu.js';
import { GpuRateKernels } from '../../src/posterior/kernels/gpu.js';
import type { RateKernels } from '../../src/posterior/kernels/rates.js';
import { SparseBuilder } from '../../src/table/sparse.js';
import { forEachRounding } from '../support/gpu.js';
import { readRecords } from '../support/shared.js';

export const REFERENCE = readRecords(join(import.meta.dirname, '../fixtures/cell-law.tsv')).map(
  (row) => {
    const [count, alpha, rate, zeta] = [row.count, row.alpha, row.rate, row.zeta].map(Number);
    return {
      count,
      alpha,
      logWeight: Math.log(rate) + alpha * Math.log(1 + zeta),
      logRate: Math.log(rate),
      levy: { alpha, theta: 1, zeta },
      logPmf: Number(row.log_pmf),
      clusters: Number(row.mean_clusters),
      abundance: Number(row.mean_abundance),
    };
  },
);

export interface Cell {
  count: number;
  alpha: number;
  logWeight: number;
}

type Open = (species: number, groups: number, gamma: boolean) => Promise<RateKernels>;

export const openCpu: Open = async (species, groups) => new CpuRateKernels(species, groups);

/** Declares the tests for the CPU twin and for each adapter. */
export function forEachBackend(
  declare: (opener: (context: TestContext) => Open, rough: boolean) => void,
) {
  describe('on the CPU', () => declare(() => openCpu, false));
  forEachRounding((getGpu, rough) =>
    declare(
      (context) =>
        async (...shape) =>
          GpuRateKernels.open(await getGpu(context), ...shape),
      rough,
    ),
  );
}

/** Draws of log((ζ + M) σ) for each cell: a cell is a group, and its draws are the species. */
export async function drawCells(open: Open, cells: Cell[], draws: number) {
  const gamma = cells.every(({ alpha }) => alpha === 0);
  const kernels = await open(draws, cells.length, gamma);
  const counts = new SparseBuilder();
  const features = new Uint32Array(draws).map((_, row) => row);
  for (const row of features) cells.forEach(({ count }, j) => counts.add(row, j, count));
  const groups = cells.map(({ alpha, logWeight }) => ({ alpha, logWeightPerRate: logWeight }));
  const given = { seed: 1, index: 0, logRates: new Float32Array(draws), groups };
  kernels.draw({ features, cells: counts.build(draws, cells.length) }, given);
  const values = await kernels.read();
  kernels.dispose();
  return cells.map((_, j) => Float64Array.from(features, (row) => values[row * cells.length + j]));
}

/** No score is far out, and together they are no larger than standard normal ones. */
export function expectStandard(scores: { z: number }[], limit = 5) {
  expect(scores.filter(({ z }) => !(Math.abs(z) < limit))).toEqual([]);
  const meanSquare = scores.reduce((sum, { z }) => sum + z * z, 0) / scores.length;
  // Laurent and Massart's bound on a chi-square, which fails with a chance below e⁻⁸.
  expect(meanSquare).toBeLessThan(1 + Math.sqrt(32 / scores.length) + 16 / scores.length);
}
