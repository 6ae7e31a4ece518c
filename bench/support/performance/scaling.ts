// How cost grows with the table.
import { withCompute } from '../../../src/device/compute.js';
import { simulate } from '../../../src/simulation/simulate.js';
import { fit } from '../../../src/fit/fit.js';
import { selectRows } from '../../../src/table/sparse.js';
import { groupCounts } from '../../../src/table/groups.js';
import type { GroupedCounts } from '../../../src/table/types.js';
import { figure, peakMegabytes, setupOf, type Context, type Row } from './context.js';
import { median, timeStep, timeSteps, withSampler } from './timing.js';
import { PLAIN_MODEL } from './commands.js';

const WARMUP = 28;

/** Milliseconds per iteration after warm-up, of two tables in turns so that drift hits both. */
function timeBoth(context: Context, tables: [GroupedCounts, GroupedCounts]): Promise<number[]> {
  const [a, b] = tables.map((counts) => setupOf(counts, 8, WARMUP));
  return withSampler(context.gpu, a, undefined, (first) =>
    withSampler(context.gpu, b, undefined, async (second) => {
      const times: number[][] = [[], []];
      for (const sampler of [first, second]) await timeSteps(sampler, 0, WARMUP);
      for (let iteration = WARMUP; iteration < WARMUP + 15; iteration++) {
        times[0].push(await timeStep(first, iteration));
        times[1].push(await timeStep(second, iteration));
      }
      return times.map(median);
    }),
  );
}

/** The bytes of the device's buffers and of the host's arrays that a sampler holds. */
function bytesHeld(context: Context, counts: GroupedCounts): Promise<number> {
  return withCompute(context.gpu, async (compute) => {
    if (compute.kind !== 'gpu' || !globalThis.gc) throw new Error('Needs a GPU and --expose-gc');
    const { gpu } = compute;
    const held = () => {
      globalThis.gc?.();
      globalThis.gc?.();
      const { heapUsed, arrayBuffers } = process.memoryUsage();
      return heapUsed + arrayBuffers;
    };
    let onDevice = -held();
    const storage = gpu.storage.bind(gpu);
    gpu.storage = (label, contents) => {
      const buffer = storage(label, contents);
      onDevice += buffer.size;
      return buffer;
    };
    const setup = setupOf(counts, 8, WARMUP);
    return withSampler(context.gpu, setup, undefined, async () => onDevice + held()).finally(() => {
      gpu.storage = storage;
    });
  });
}

export async function moreCells(context: Context): Promise<Row[]> {
  const { counts } = await simulate({ species: 8000, groups: 40 });
  const species = counts.cells.start.length - 1;
  const repeated = Array.from({ length: 10 * species }, (_, l) => l % species);
  const tenfold = { ...counts, cells: selectRows(counts.cells, repeated) };
  const [small, large] = await timeBoth(context, [counts, tenfold]);
  const [few, many] = [await bytesHeld(context, counts), await bytesHeld(context, tenfold)];
  const what = `10× the non-zero cells, from ${figure(counts.cells.count.length)}`;
  return [
    [
      what,
      '≤ 11× time per iteration and memory',
      `${figure(large / small)}× time, ${figure(many / few)}× memory`,
    ],
  ];
}

export async function largerCounts(context: Context): Promise<Row[]> {
  const counts = groupCounts(await context.study('dorado.tsv'), {});
  const times = (factor: number) => ({
    ...counts,
    cells: { ...counts.cells, count: counts.cells.count.map((count) => factor * count) },
  });
  const [small, large] = await timeBoth(context, [times(100), times(10_000)]);
  return [
    [
      "Dorado's counts ×10,000 against ×100",
      '≤ 1.3× time per iteration',
      `${figure(large / small)}×`,
    ],
  ];
}

export async function hugeTable(context: Context): Promise<Row[]> {
  const { study } = await simulate({
    species: 530_000,
    groups: 1000,
    alpha0: 0.55,
    theta: 0.5,
    alpha: 0.5,
    zeta: 0.1,
  });
  const { featureIds, sampleIds, cells } = study.table;
  const { seconds } = await fit(study, {
    ...context.gpu,
    ...PLAIN_MODEL,
    chains: 4,
    warmup: 10,
    draws: 10,
  });
  const size = `${figure(featureIds.length)} species, ${figure(sampleIds.length)} groups, ${figure(cells.count.length)} cells`;
  const measured = `${figure(peakMegabytes())} MB, ${figure(seconds.warmup + seconds.sampling)} s`;
  return [[`20 iterations of 4 chains: ${size}`, '< 4 GB', measured]];
}
