import { expect, it } from 'vitest';
import { asGroups } from '../../../bench/support/validation/chains.js';
import { CpuClusterSweep } from '../../../src/sampler/gibbs/kernels/cpu.js';
import { createGpuClusterSweep } from '../../../src/sampler/gibbs/kernels/gpu.js';
import { Gpu } from '../../../src/device/gpu.js';
import { stirlingRow } from '../../../src/model/stirling.js';
import { Clusters, clusterState } from '../../../src/sampler/gibbs/clusters.js';
import { LARGEST_COUNT, layOut, type Layout } from '../../../src/sampler/gibbs/layout.js';
import { CLUSTERS_MASK, type ClusterSweep } from '../../../src/sampler/gibbs/kernels/sweep.js';
import { StirlingTable } from '../../../src/sampler/gibbs/tables.js';
import { forEachAdapter } from '../../support/gpu.js';
import { sparse } from '../../../bench/support/validation/direct.js';
import { goodnessOfFit, LEAST_P } from '../validation/goodness.js';

const layoutOf = (rows: number[][]) =>
  layOut(
    asGroups(
      sparse(rows),
      rows[0].map(() => 1),
    ),
  );

function wholeTable(layout: Layout, group: number, alpha: number) {
  const table = new StirlingTable(layout.groups[group]);
  table.fill(alpha, layout.groups[group].count.at(-1) ?? 2);
  return table;
}

/** One sweep from X = 1, in which chain c has `weights[c]` in every group. */
async function sweepOnce(
  sweep: ClusterSweep,
  layout: Layout,
  tables: StirlingTable[],
  weights: number[],
) {
  const start = new Clusters(layout);
  start.cells.fill(1);
  start.sumUp();
  sweep.load(clusterState(weights.map(() => start)));
  const lanes = tables.map(({ falls, width }, j) =>
    weights.map((clusterWeight, c) => {
      sweep.setTable(j, c, falls);
      return { clusterWeight, alpha0: 0.25, width };
    }),
  );
  const words = await sweep.run(3, lanes);
  sweep.dispose();
  return words.map((word) => word & CLUSTERS_MASK);
}

it('multiplies up the Stirling numbers of the recurrence', () => {
  const layout = layoutOf([[2], [7], [7], [150], [1]]);
  const clusters = Uint16Array.of(2, 1, 5, 120);
  const direct = [2, 7, 7, 150].map((n, i) => Math.log(stirlingRow(n, 0.7)[clusters[i] - 1]));
  expect(wholeTable(layout, 0, 0.7).logProduct(clusters)).toBeCloseTo(
    direct.reduce((a, b) => a + b),
    5,
  );
});

it.each([0, 0.5, 0.95])("draws X from the paper's conditional law at α = %f", async (alpha) => {
  const species = 20_000;
  const layout = layoutOf(Array.from({ length: species }, () => [40, 1, 1]));
  const tables = [0, 1, 2].map((j) => wholeTable(layout, j, alpha));
  const weight = 0.75;
  const drawn = await sweepOnce(new CpuClusterSweep(layout, 1, [0]), layout, tables, [weight]);
  const observed = new Array<number>(40).fill(0);
  for (const x of drawn) observed[x - 1]++;
  let rising = 1;
  const terms = stirlingRow(40, alpha).map((s, i) => s * (rising *= weight * (i + 2 - 0.25)));
  const scale = species / terms.reduce((a, b) => a + b);
  expect(
    goodnessOfFit(
      observed,
      terms.map((term) => term * scale),
    ),
  ).toBeGreaterThan(LEAST_P);
});

forEachAdapter((_, getGpu) => {
  it('draws the same X as the CPU, from the least weight to the greatest', async (context) => {
    const rows = Array.from({ length: 150 }, (_, l) => [1 + l, l % 3, (l * l) % 700, l % 2]);
    const layout = layoutOf(rows);
    const tables = [0, 0.4, 0.98, 0.5].map((alpha, j) => wholeTable(layout, j, alpha));
    const weights = [1e-30, 0.01, 0.3, 0.9, 1.5, 100, 2 ** 30].map(Math.fround);
    const ids = weights.map((_, c) => 100 + c);
    const kernel = await createGpuClusterSweep(await getGpu(context), layout, 7, ids);
    const onGpu = await sweepOnce(kernel, layout, tables, weights);
    const onCpu = await sweepOnce(new CpuClusterSweep(layout, 7, ids), layout, tables, weights);
    // f32 may move a uniform across the edge between two neighbouring values.
    expect(onGpu.filter((x, i) => x !== onCpu[i]).length).toBeLessThanOrEqual(2);
    expect(new Set(onGpu).size).toBeGreaterThan(100);
  });

  it('scans the longest row to its end', async (context) => {
    const layout = layoutOf([[LARGEST_COUNT]]);
    const flat = {
      falls: Float32Array.from({ length: LARGEST_COUNT - 1 }, (_, i) => i + 0.75),
      width: LARGEST_COUNT,
    };
    const kernel = await createGpuClusterSweep(await getGpu(context), layout, 7, [0]);
    expect([...(await sweepOnce(kernel, layout, [flat], [2 ** 30]))]).toEqual([LARGEST_COUNT]);
  });

  it('refuses tables that no buffer holds', async (context) => {
    const { device, name, software, limits } = await getGpu(context);
    const small = new Gpu(device, name, software, { ...limits, bindingBytes: 4096 });
    const creation = createGpuClusterSweep(small, layoutOf([[900]]), 1, [0, 1]);
    await expect(creation).rejects.toThrow(/fewer chains.*--sampler marginal/);
  });
});
