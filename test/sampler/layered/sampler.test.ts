// The posterior itself is tested in ../validation, against the likelihood and by calibration.
import { describe, expect, it } from 'vitest';
import { fit } from '../../../src/fit/fit.js';
import { resume } from '../../../src/fit/resume.js';
import { likelihoodParts } from '../../../src/model/likelihood.js';
import { DEFAULT_PRIORS } from '../../../src/model/priors.js';
import { checkTable } from '../../../src/sampler/check-table.js';
import { LayeredBatch } from '../../../src/sampler/layered/batch.js';
import { LayeredChain, layeredProblem } from '../../../src/sampler/layered/chain.js';
import { layeredReadings } from '../../../src/sampler/layered/check.js';
import { createLayeredCpuEngine } from '../../../src/sampler/layered/kernels/cpu/engine.js';
import { layOutLayers } from '../../../src/sampler/layered/kernels/layout.js';
import { GroupMove } from '../../../src/sampler/layered/moves/groups.js';
import { startChains } from '../../../src/sampler/layered/start.js';
import { GlobalTuning } from '../../../src/sampler/marginal/warmup/global-tuning.js';
import { simulate } from '../../../src/simulation/simulate.js';
import { requireGpu } from '../../support/gpu.js';
import { withCompute } from '../../../src/device/compute.js';

const MIXES = [
  ['cell', false],
  ['cell', true],
  ['total', false],
  ['total', true],
  ['none', true],
] as const;

describe.each(MIXES)('with detection %s and habitats %s', (detection, hasHabitats) => {
  /** Three chains at their starts, and four points for each group and chain. */
  async function started() {
    const habitats = { names: ['a', 'b'], ofGroup: Uint32Array.of(0, 1, 1, 0, 1) };
    const counts = { ...checkTable(30, 5), ...(hasHabitats && { habitats }) };
    const spec = { model: 'flexible', zeta: 'learn', priors: DEFAULT_PRIORS, detection } as const;
    const chainIds = [0, 1, 2];
    const layout = layOutLayers(counts, spec);
    const setup = { counts, spec, seed: 3, chainIds, startIds: chainIds, warmup: 0 };
    const problem = layeredProblem(setup, layout);
    const chains = chainIds.map((id) => new LayeredChain(problem, id));
    const engine = createLayeredCpuEngine(layout, 3, chainIds);
    await engine.writeRows(startChains(problem, chains, chainIds));
    const batch = new LayeredBatch(problem, engine, chains, 0, new GlobalTuning(problem));
    await batch.retally();
    const move = new GroupMove(batch);
    const slots = (place) =>
      [0, 0.03, 0.8, -0.5].map((step) =>
        move.present(Math.floor(place / 3), place % 3).map((x) => x + step),
      );
    const points = Array.from({ length: 15 }, (_, place) => slots(place));
    await move.score(points);
    return { counts, chains, batch, move, points };
  }

  it('probes some groups as it scores them among all', async () => {
    const { batch, move, points } = await started();
    const wanted = Array.from({ length: 45 }, (_, i) => {
      const [j, c, slot] = [Math.floor(i / 9), Math.floor(i / 3) % 3, 1 + (i % 3)];
      return [1, 4].includes(j) ? Math.fround(batch.scores.groupRise(j, c, slot)) : 0;
    });
    expect(wanted.filter(Boolean)).toHaveLength(18);
    expect([...(await move.probe(points, [1, 4]))]).toEqual(wanted);
  });

  it('gives a small step the rise that it has once taken', async () => {
    const { chains, batch, move } = await started();
    chains.forEach((chain, c) => {
      const hidden = batch.hidden[c];
      for (const group of [1, 2, 4]) {
        move.rise(group, c, 1);
        move.take(group, c, 1);
      }
      const tried = hidden.reach;
      hidden.reset(chain);
      expect(Math.abs(tried / hidden.reach - 1)).toBeLessThan(1e-6);
    });
  });

  it('expects as many species as the likelihood does, also after a group has moved', async () => {
    const { counts, chains, batch, move } = await started();
    chains.forEach((chain, c) => {
      for (const [group, slot] of [
        [0, 0],
        [1, 1],
        [2, 2],
        [3, 3],
      ]) {
        if (slot > 0) {
          move.rise(group, c, slot);
          move.take(group, c, slot);
        }
        const { expected } = likelihoodParts(counts, chain.hyperparameters());
        const found = Math.exp(chain.logTheta0) * batch.hidden[c].reach;
        expect(Math.abs(found / expected - 1), `chain ${c}, slot ${slot}`).toBeLessThan(3e-4);
      }
    });
  });
});

describe('the kernels', () => {
  it('match the twins where a population has more than 64 small cells', async (context) => {
    await requireGpu(context);
    const layers = { hasHabitats: true, filtersCells: true };
    const table = checkTable(60, 120);
    expect(table.cells.count.subarray(3, 120).filter((n) => n <= 8).length).toBeGreaterThan(64);
    const device = await withCompute({ backend: 'gpu' }, (gpu) =>
      layeredReadings(gpu, table, layers, [0]),
    );
    const twin = await layeredReadings({ kind: 'cpu', threads: 1 }, table, layers, [0]);
    twin.forEach(({ name, values, absolute, relative = 0, tipped = 0 }, i) => {
      const wrong = Array.from(values).filter(
        (value, k) =>
          !(Math.abs(device[i].values[k] - value) <= absolute + relative * Math.abs(value)),
      );
      expect(wrong.length, name).toBeLessThanOrEqual(tipped);
    });
  });
});

describe('a fit with everything on', () => {
  const options = {
    detection: 'cell',
    habitat: 'habitat',
    backend: 'cpu',
    chains: 2,
    seed: 5,
  } as const;
  const table = async (more) =>
    (await simulate({ detection: 'cell', habitats: 2, groups: 4, seed: 2, ...more })).study;

  it('resumes from any checkpoint of warm-up with the draws of an unbroken run', async () => {
    const checkpoints = new Map();
    const saving = {
      checkpointEvery: 0,
      onCheckpoint: (checkpoint) => void checkpoints.set(checkpoint.iteration, checkpoint),
    };
    const expectSame = async (whole, iteration) => {
      const resumed = await resume(checkpoints.get(iteration));
      expect(resumed.draws).toEqual(whole.draws);
      expect(resumed.kept).toEqual(whole.kept);
    };
    const study = await table({ theta0: 3, habitats: 4, zeta: 0.3 });
    const plain = await fit(study, { ...options, ...saving, chains: 4, warmup: 140, draws: 4 });
    await expectSame(plain, 11);

    // With a group marked as slow: in the second spell of Newton steps, in a window, and after warm-up.
    checkpoints.get(11).state['members slowness'][0] = 1;
    const slowed = await resume(checkpoints.get(11), saving);
    expect(slowed.ending.state['members slowness'][0]).toBe(1);
    for (const iteration of [38, 120, 141]) await expectSame(slowed, iteration);
  });

  it('gives the same draws on any number of threads', async () => {
    const study = await table({ theta0: 1500 });
    expect(study.table.cells.count.length).toBeGreaterThan(4000);
    const [one, two] = await Promise.all(
      [1, 2].map((threads) => fit(study, { ...options, warmup: 2, draws: 2, threads })),
    );
    expect(two.draws).toEqual(one.draws);
    expect(two.kept).toEqual(one.kept);
  });
});
