import type { KernelCheck } from '../../../device/self-check.js';
import { checkTable } from '../../check-table.js';
import { Clusters, clusterState } from '../clusters.js';
import { layOut } from '../layout.js';
import { StirlingTable } from '../tables.js';
import { CpuClusterSweep } from './cpu.js';
import { createGpuClusterSweep } from './gpu.js';
import { CLUSTERS_MASK } from './sweep.js';

/** One chain for each. */
const CLUSTER_WEIGHTS = [0.125, 0.25, 0.5, 0.625, 0.75, 0.875, 1, 1.5];

/** One sweep from X = 1. */
export const gibbsCheck: KernelCheck = {
  name: 'the gibbs sampler',
  async run(compute) {
    const layout = layOut(checkTable(120, 4));
    const chains = [...CLUSTER_WEIGHTS.keys()];
    const sweep =
      compute.kind === 'gpu'
        ? await createGpuClusterSweep(compute.gpu, layout, 1, chains)
        : new CpuClusterSweep(layout, 1, chains);
    try {
      const start = new Clusters(layout);
      start.cells.fill(1);
      start.sumUp();
      sweep.load(clusterState(chains.map(() => start)));
      const lanes = layout.groups.map((group, j) => {
        const table = new StirlingTable(group);
        table.fill(j / 4, group.count[group.count.length - 1]);
        for (const chain of chains) sweep.setTable(j, chain, table.falls);
        const { width } = table;
        return CLUSTER_WEIGHTS.map((clusterWeight) => ({ clusterWeight, alpha0: 0.25, width }));
      });
      const values = (await sweep.run(0, lanes)).map((word) => word & CLUSTERS_MASK);
      return [{ name: 'cluster counts', values, absolute: 0, tipped: 2 }];
    } finally {
      sweep.dispose();
    }
  },
};
