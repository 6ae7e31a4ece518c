import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { createCpuEngine } from '../../../src/sampler/marginal/kernels/cpu/engine.js';
import { SCORE } from '../../../src/sampler/marginal/kernels/engine.js';
import { layOut } from '../../../src/sampler/marginal/kernels/layout.js';
import { exactLogPmf } from '../../../src/model/cell-law-exact.js';
import { laplaceExponent } from '../../../src/model/parameters.js';
import { logit } from '../../../src/numeric/special.js';
import { variance } from '../../../src/numeric/summary.js';
import { fit } from '../../../src/fit/fit.js';
import { marginalSampler } from '../../../src/sampler/marginal/sampler.js';
import { createStudy } from '../../../src/table/create.js';
import { denseRow } from '../../../src/table/sparse.js';
import { phibp, scratchFolder } from '../../support/cli.js';
import { requireGpu } from '../../support/gpu.js';
import { advance, setupFor, variedCounts } from './support.js';

const cpu = { kind: 'cpu', threads: 1 } as const;
const folder = scratchFolder();

it('scores a group as the exact cell law does, zero cells included', async () => {
  const counts = variedCounts(60, 4);
  const layout = layOut(counts);
  const logRates = Float32Array.from({ length: 60 }, (_, l) => Math.sin(l) - 0.5);
  const points = [0.2, 0.4, 0.6, 0.05].map((alpha) => ({
    alpha,
    theta: 1.5 - alpha,
    zeta: alpha / 50,
  }));
  const coordinates = (levies) =>
    Float32Array.from(
      [...counts.exposure].flatMap((exposure) =>
        levies.flatMap((levy) => [
          logit(levy.alpha),
          Math.log(laplaceExponent(levy, exposure)),
          Math.log(levy.zeta),
          0,
        ]),
      ),
    );
  const engine = createCpuEngine(layout, 1, [0]);
  await engine.writeRates([logRates]);
  const scores = await engine.scoreGroups({
    iteration: 0,
    walks: false,
    points: coordinates(points.slice(0, 1)),
    trials: coordinates(points.slice(1)),
  });

  counts.exposure.forEach((exposure, j) => {
    const exact = points.map((levy) =>
      logRates.reduce((sum, logRate, l) => {
        const count = denseRow(counts.cells, layout.feature[l], 4)[j];
        return sum + exactLogPmf(count, logRate, levy, exposure);
      }, 0),
    );
    for (const slot of [1, 2, 3]) {
      expect(scores[SCORE.stride * j + SCORE.ratios + slot]).toBeCloseTo(exact[slot] - exact[0], 2);
    }
  });
});

it('starts chains far apart, and those of a superchain together', async () => {
  const setup = { ...setupFor(variedCounts(60, 4), { chains: 12 }) };
  setup.startIds = setup.chainIds.with(1, setup.chainIds[0]);
  const sampler = await marginalSampler.create(setup, cpu);
  const starts = setup.chainIds.map((_, chain) => sampler.hyperparameters(chain));
  expect(starts[1]).toEqual(starts[0]);
  expect(Math.sqrt(variance(starts.map(({ groups }) => logit(groups[0].alpha))))).toBeGreaterThan(
    0.5,
  );
});

it('goes on from a state saved at any iteration with the same draws', async () => {
  // Enough draws in warm-up to fit the pool's guide.
  const setup = setupFor(variedCounts(60, 4), { chains: 6, warmup: 40 });
  const unbroken = await marginalSampler.create(setup, cpu);
  let resumed = await marginalSampler.create(setup, cpu);
  for (let iteration = 0; iteration < setup.warmup + 10; iteration++) {
    resumed = await marginalSampler.create(setup, cpu, await resumed.save());
    await Promise.all([unbroken.step(iteration), resumed.step(iteration)]);
  }
  expect(await resumed.save()).toEqual(await unbroken.save());
  expect((await resumed.save()).globalGuide.some((value) => value !== 0)).toBe(true);
  expect(resumed.acceptance(0)).toBeGreaterThan(0);
});

it('returns rates in the order of the features', async () => {
  const study = createStudy({
    counts: [
      [9000, 7000],
      [50, 0],
      [1, 1],
      [1, 0],
    ],
  });
  const { kept } = await fit(study, { backend: 'cpu', model: 'gamma', zeta: 1, draws: 50 });
  const total = (l: number) => kept.reduce((sum, { logRates }) => sum + logRates[l], 0);
  expect([0, 1, 2, 3].sort((a, b) => total(b) - total(a))).toEqual([0, 1, 2, 3]);
});

it('reports a rate that is not finite', async () => {
  const setup = setupFor(variedCounts(60, 4));
  const sampler = await marginalSampler.create(setup, cpu);
  await advance(sampler, 0, 2);
  const state = await sampler.save();
  state.logRates[3] = NaN;
  await expect((await marginalSampler.create(setup, cpu, state)).step(2)).rejects.toThrow('NaN');
});

it('draws the same on one thread and on three', () => {
  const table = join(folder, 'table.tsv');
  expect(phibp('simulate', '--out', table).status).toBe(0);
  const draws = ['1', '3'].map((threads) => {
    const out = join(folder, `threads-${threads}`);
    const flags = ['--backend', 'cpu', '--chains', '9', '--warmup', '14', '--draws', '10'];
    expect(phibp('fit', table, '--out', out, '--threads', threads, ...flags).status).toBe(0);
    return readFileSync(join(out, 'draws.csv'), 'utf8');
  });
  expect(draws[1]).toBe(draws[0]);
});

describe.each(['cpu', 'gpu'])('on the %s back end', (backend) => {
  it.for([
    ['one read', 'id\tA\nx\t1\n'],
    ['one species', 'id\tA\tB\tC\nx\t12\t300\t7\n'],
    ['one group', 'id\tA\nx\t120\ny\t3\nz\t1\nw\t1\n'],
    ['a group with one read', 'id\tA\tB\nx\t120\t0\ny\t3\t1\nz\t1\t0\n'],
    ['the largest count', 'id\tA\tB\nx\t2147483647\t900000\ny\t3\t1\nz\t70000\t0\n'],
  ])('converges on %s', async ([name, text], context) => {
    if (backend === 'gpu') await requireGpu(context);
    const [table, out] = [join(folder, 'edge.tsv'), join(folder, `${backend} ${name}`)];
    writeFileSync(table, text);
    const { status, stderr } = phibp('fit', table, '--out', out, '--backend', backend);
    expect(status, stderr).toBe(0);
    expect(JSON.parse(readFileSync(join(out, 'run.json'), 'utf8')).converged).toBe(true);
  });
});
