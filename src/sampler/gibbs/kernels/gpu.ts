import source from '../../../../shaders/sampler/gibbs/sweep.wgsl?raw';
import { tooLargeForGibbs, type Layout } from '../layout.js';
import { GIBBS_PURPOSE } from '../purposes.js';
import type { ClusterState, ClusterSweep, Lane } from './sweep.js';
import type { Dispatch, Gpu } from '../../../device/gpu.js';

/** Table entries that one submission may scan, which keeps it well under a watchdog's limit. */
const READS_PER_SUBMISSION = 5e7;

function cellRecords({ groups, cells }: Layout): Uint32Array {
  const records = new Uint32Array(3 * cells);
  for (const { firstCell, species, count, row } of groups) {
    count.forEach((n, cell) => records.set([species[cell], n, row[cell]], 3 * (firstCell + cell)));
  }
  return records;
}

function refuseLargeBuffers(gpu: Gpu, layout: Layout, chains: number): void {
  const { groups, cells, singletons } = layout;
  const others = Math.max(cells, singletons.length, 4 * groups.length);
  const words = groups.reduce((most, { entries }) => Math.max(most, entries), others);
  if (4 * Math.max(words * chains, 3 * cells) + 16 <= gpu.limits.bindingBytes) return;
  throw tooLargeForGibbs(
    `The tables of ${chains} gibbs chains do not fit a buffer of ${gpu.name}; fewer chains or ` +
      '--backend cpu may do.',
  );
}

export async function createGpuClusterSweep(
  gpu: Gpu,
  layout: Layout,
  seed: number,
  chainIds: readonly number[],
): Promise<ClusterSweep> {
  const chains = chainIds.length;
  refuseLargeBuffers(gpu, layout, chains);
  const pipeline = await gpu.kernel('gibbs sweep', [source]);
  const laneWords = new Uint32Array(4 * layout.groups.length * chains);
  const laneReals = new Float32Array(laneWords.buffer);
  const sweep = gpu.uniform('gibbs sweep', 16);
  const cells = gpu.storage('gibbs cells', cellRecords(layout));
  const laneBuffer = gpu.storage('gibbs lanes', laneWords);
  const words = gpu.storage('gibbs clusters', 4 * layout.cells * chains);
  const totals = gpu.storage('gibbs totals', 4 * layout.singletons.length * chains);
  const groups = layout.groups.map(({ firstCell, count, entries }, j) => ({
    header: gpu.uniform('gibbs group', Uint32Array.of(j, firstCell, count.length, entries)),
    tables: gpu.storage('gibbs tables', 4 * entries * chains),
  }));

  const submissions: Dispatch[][] = [[]];
  let load = 0;
  layout.groups.forEach(({ count, reads }, j) => {
    if (load > READS_PER_SUBMISSION) {
      submissions.push([]);
      load = 0;
    }
    load += reads * chains;
    const resources = [sweep, groups[j].header, cells, laneBuffer, groups[j].tables, words, totals];
    submissions[submissions.length - 1].push(gpu.bind(pipeline, resources, count.length * chains));
  });

  function writeLanes(lanes: readonly (readonly Lane[])[]): void {
    lanes.flat().forEach(({ clusterWeight, alpha0, width }, i) => {
      laneReals[4 * i] = clusterWeight;
      laneReals[4 * i + 1] = alpha0;
      laneWords[4 * i + 2] = width;
      laneWords[4 * i + 3] = chainIds[i % chains];
    });
    gpu.write(laneBuffer, laneWords);
  }

  return {
    load(state: ClusterState) {
      gpu.write(words, state.cells);
      gpu.write(totals, state.totals);
    },
    setTable(group, chain, table) {
      gpu.write(groups[group].tables, table, chain * table.byteLength);
    },
    async run(iteration, lanes) {
      writeLanes(lanes);
      gpu.write(sweep, Uint32Array.of(seed, GIBBS_PURPOSE.clusters, iteration, chains));
      for (const dispatches of submissions) gpu.submit(dispatches);
      return new Uint32Array(await gpu.read(words), 0, layout.cells * chains);
    },
    dispose() {
      const perGroup = groups.flatMap(({ header, tables }) => [header, tables]);
      for (const buffer of [sweep, cells, laneBuffer, words, totals, ...perGroup]) buffer.destroy();
    },
  };
}
