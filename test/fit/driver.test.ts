import { beforeEach, describe, expect, it, vi } from 'vitest';
import { DeviceLostError, InputError } from '../../src/common/errors.js';
import { decodeCheckpoint, encodeCheckpoint } from '../../src/store/codec.js';
import { bytesSource } from '../../src/store/bundle.js';
import { mergeRuns } from '../../src/store/merge.js';
import { drawsPerChain } from '../../src/store/tables.js';
import { fit } from '../../src/fit/fit.js';
import { resume } from '../../src/fit/resume.js';
import { createStudy } from '../../src/table/create.js';
import { METADATA, outcome, smallStudy, TABLE } from './support.js';
import { resetToy, toy } from './toy.js';

vi.mock('../../src/fit/samplers.js', () => import('./toy.js'));

const study = await smallStudy();
const fitToy = (options = {}, data = study) => fit(data, { backend: 'cpu', ...options });
const names = ({ draws }) => draws.map(({ name }) => name).join(' ');

beforeEach(resetToy);

describe('fit', () => {
  it('records the free parameters alone', async () => {
    const options = { draws: 4, groupBy: 'site' };
    expect(names(await fitToy({ ...options, model: 'gg', zeta: 1 }))).toBe(
      'alpha0 theta0 alpha[1] alpha[2] theta[1] theta[2]',
    );
    const gamma = await fitToy({ ...options, model: 'gamma' });
    expect(names(gamma)).toBe('theta0 theta[1] theta[2] zeta[1] zeta[2]');
    expect(gamma.summary[2]).toMatchObject({ parameter: 'theta[2]', group: 'south' });
  });

  it('hands the priors to the sampler, with defaults for those not given', async () => {
    await fitToy({ draws: 1, priors: { theta: { mean: 2, sd: 3 } } });
    expect(toy.setups[0].spec.priors).toMatchObject({
      theta: { mean: 2, sd: 3 },
      zeta: { mean: 0, sd: 5 },
    });
  });

  it('drops warm-up, and thins what follows', async () => {
    const seen = [];
    const onIteration = ({ values, chains }) => seen.push(values[chains + 2]);
    const { draws } = await fitToy({ warmup: 5, draws: 3, thin: 4, onIteration });
    expect(seen).toHaveLength(17);
    expect([...draws[1].chains[2]]).toEqual([seen[8], seen[12], seen[16]]);
  });

  it('stops at the first check at which every parameter is good', async () => {
    const progress = [];
    const run = await fitToy({ onProgress: (report) => progress.push(report) });
    const length = drawsPerChain(run);
    expect(run).toMatchObject({ converged: true, warnings: [] });
    for (const { rhat, ess_bulk, ess_tail } of run.summary) {
      expect(rhat).toBeLessThanOrEqual(1.01);
      expect(Math.min(ess_bulk, ess_tail)).toBeGreaterThanOrEqual(400);
    }
    const checkBefore = 2 * Math.floor(length / 1.1 / 2);
    expect((await fitToy({ draws: checkBefore })).converged).toBe(false);
    expect(progress.every(({ done, total }) => done <= total)).toBe(true);
    expect(progress.at(-1)).toEqual({ stage: 'Sampling', done: length, total: length });
  });

  it('does not stop while one parameter of many is bad, and says that the cap came first', async () => {
    const wide = await createStudy({ counts: [Array(20).fill(5), Array(20).fill(1)] });
    toy.correlation = 0;
    toy.spoil = ({ groups }) => groups && (groups[19].zeta = toy.steps);
    const run = await fitToy({ chains: 64, maxDraws: 70 }, wide);
    expect([run.converged, drawsPerChain(run)]).toEqual([false, 70]);
    expect(run.warnings[0]).toMatch(/cap of 70 draws.* 1 of 62 parameters.*worst is zeta\[20\]/);
  });

  it('gives diagnostics against run length', async () => {
    const { history } = await fitToy({ draws: 100 });
    expect(history.map(({ draws }) => draws)).toEqual([12, 24, 50, 100]);
    const { summary } = await fitToy({ draws: 50 });
    expect(history[2].rhat).toBe(Math.max(...summary.map(({ rhat }) => rhat)));
    expect(history[2].ess_tail).toBe(Math.min(...summary.map(({ ess_tail }) => ess_tail)));
  });

  it('names a stuck chain', async () => {
    toy.frozenChain = 2;
    const { chains, warnings } = await fitToy({ draws: 60, chains: 6 });
    expect(chains.map(({ stuck }) => Boolean(stuck)).map(Number)).toEqual([0, 0, 1, 0, 0, 0]);
    expect(warnings.join()).toMatch(/1 of 6 chains may be stuck \(chain 3/);
  });

  it('starts a superchain from one point, and reports nested R-hat', async () => {
    const shard = { index: 2, count: 2 };
    const run = await fitToy({ chains: 6, superchains: 2, shard, draws: 4 });
    expect(toy.setups[0].chainIds).toEqual([6, 7, 8, 9, 10, 11]);
    expect(toy.setups[0].startIds).toEqual([6, 6, 6, 9, 9, 9]);
    expect(run.summary[0].rhat_nested).toBeGreaterThan(1);
    expect(run.history.map(({ draws, rhat_nested }) => rhat_nested > 1 && draws)).toEqual([
      1, 2, 4,
    ]);
  });

  it.each([
    ['theta[2]', ({ groups }) => groups && (groups[1].theta = Infinity)],
    ['a species rate', (rates) => rates[0]?.fill(NaN, 3)],
  ])('fails when %s is not finite', async (what, spoil) => {
    toy.spoil = spoil;
    await expect(fitToy({ draws: 5 })).rejects.toThrow(`not finite: ${what}`);
    expect(toy.open).toBe(0);
  });

  it.each([
    [{ chains: 0 }, /"chains" must be a whole number/],
    [{ draws: 2.5 }, /"draws" must be a whole number/],
    [{ seed: NaN }, /"seed" must be/],
    [{ model: 'GG' }, /one of flexible, gg, gamma/],
    [{ zeta: -1 }, /"zeta" must be/],
    [{ chain: 4 }, /no option "chain"/],
    [{ priors: { beta: { mean: 0, sd: 1 } } }, /no option "priors.beta"/],
    [{ priors: { zeta: { mean: 0, sd: 0 } } }, /"priors.zeta.sd" must be a number above 0/],
    [{ shard: { index: 3, count: 2 } }, /"shard" must be an index from 1/],
    [{ chains: 10, superchains: 4 }, /Try --chains 12/],
    [{ draws: 10, maxDraws: 20 }, /not both/],
    [{ draws: 2 ** 31, chains: 1024 }, /needs about [\d.]+ GB.*fewer --chains, --draws/],
  ])('refuses %j before it starts', async (options, message) => {
    const error = await fitToy(options).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
    expect(toy.setups).toEqual([]);
  });

  it("counts the sampler's memory against the limit", async () => {
    toy.memory = 3e9;
    await expect(fitToy({ draws: 5, maxMemory: 2e9 })).rejects.toThrow(/3.\d GB.*2.0 GB.*--shard/);
    expect((await fitToy({ draws: 5, maxMemory: 4e9 })).kept).toHaveLength(20);
  });
});

describe('kept draws', () => {
  const tally = (kept, bin, bins) =>
    Array.from({ length: bins }, (_, i) => kept.filter((draw) => bin(draw) === i).length);

  it.each([
    [4, 1000],
    [1024, 20],
  ])('are spread evenly over %d chains of %d draws', async (chains, draws) => {
    const run = await fitToy({ chains, draws, warmup: 0, groupBy: 'site' });
    expect(run.kept).toHaveLength(500);
    expect(toy.rateReads).toBeLessThan(3200);
    const quarter = (i, count) => Math.floor((4 * i) / count);
    const cell = ({ chain, draw }) => 4 * quarter(chain, chains) + quarter(draw, draws);
    for (const count of tally(run.kept, cell, 16))
      expect(Math.abs(count - 500 / 16)).toBeLessThan(4);
    for (const { chain, draw, hyperparameters, logRates } of run.kept) {
      expect(hyperparameters.theta0).toBe(run.draws[1].chains[chain][draw]);
      expect(logRates[0]).toBeCloseTo(Math.log(hyperparameters.theta0), 5);
    }
  });

  it('are the same whether or not the length was known', async () => {
    const open = await fitToy({ keep: 90 });
    expect(open.kept).toHaveLength(90);
    expect((await fitToy({ keep: 90, draws: drawsPerChain(open) })).kept).toEqual(open.kept);
  });
});

describe('resume', () => {
  const stored = (checkpoint) =>
    decodeCheckpoint(bytesSource('checkpoint', Buffer.concat(encodeCheckpoint(checkpoint))));

  it.each([
    ['a fixed length', { warmup: 4, draws: 6, thin: 3, keep: 7 }, 1],
    ['sampling to convergence', { keep: 50 }, 40],
  ])('gives the unbroken run from any checkpoint of %s', async (_, options, stride) => {
    const checkpoints = [];
    const onCheckpoint = (checkpoint) => void checkpoints.push(checkpoint);
    const unbroken = await fitToy({ ...options, checkpointEvery: 0, onCheckpoint });
    expect(checkpoints.map(({ iteration }) => iteration)).toEqual([...Array(toy.steps).keys()]);
    for (const checkpoint of checkpoints.filter((_, i) => i % stride === 0)) {
      expect(outcome(await resume(await stored(checkpoint)))).toEqual(outcome(unbroken));
    }
  });

  it('saves the iteration at which it is aborted', async () => {
    const controller = new AbortController();
    toy.beforeStep = (iteration) => iteration === 6 && controller.abort(new Error('enough'));
    let last;
    const options = { signal: controller.signal, onCheckpoint: (latest) => void (last = latest) };
    await expect(fitToy(options)).rejects.toThrow('enough');
    expect([last.iteration, toy.open]).toEqual([7, 0]);
  });

  it('extends a finished run to the run that it could have been', async () => {
    const options = { thin: 2, keep: 30 };
    const short = await fitToy({ ...options, draws: 20 });
    const [longer, converged] = [await fitToy({ ...options, draws: 70 }), await fitToy(options)];
    expect(outcome(await resume(short, { draws: 70 }))).toEqual(outcome(longer));
    expect(outcome(await resume(short, { maxDraws: 5000 }))).toEqual(outcome(converged));
    expect(await resume(short)).toBe(short);
    await expect(resume(short, { draws: 5 })).rejects.toThrow(
      /already has 20 draws.*25 for 5 more/,
    );
  });

  it('cuts an unfinished run short, with a full set of kept draws', async () => {
    const checkpoints = [];
    const onCheckpoint = (checkpoint) => void checkpoints.push(checkpoint);
    const options = { warmup: 0, thin: 2, keep: 30 };
    const planned = await fitToy({ ...options, draws: 100, checkpointEvery: 0, onCheckpoint });
    const short = await resume(checkpoints[21], { draws: 10 });
    expect(outcome(short)).toEqual(outcome(await fitToy({ ...options, draws: 10 })));
    expect(outcome(await resume(short, { draws: 100 }))).toEqual(outcome(planned));
  });

  it('says so when the run goes on elsewhere', async () => {
    const moved = { ...(await fitToy({ draws: 5 })), backend: 'gpu', adapter: 'Some card' };
    const { warnings, backend } = await resume(moved, { draws: 6, backend: 'cpu' });
    expect([backend, warnings[0]]).toEqual(['cpu', expect.stringMatching(/Some card.* to CPU/)]);
  });

  it('retries a lost device from the last checkpoint', async () => {
    const unbroken = await fitToy({ draws: 20 });
    resetToy();
    const losses = new Set([3, 25, 31]);
    toy.beforeStep = (iteration) => {
      if (losses.delete(iteration)) throw new DeviceLostError('lost');
    };
    expect(outcome(await fitToy({ draws: 20, checkpointEvery: 0 }))).toEqual(outcome(unbroken));
    expect([toy.setups.length, toy.steps, toy.open]).toEqual([4, 40, 0]);
  });

  it('gives up on a device that is lost again and again', async () => {
    toy.beforeStep = (iteration) => {
      if (iteration === 3) throw new DeviceLostError('lost');
    };
    await expect(fitToy({ checkpointEvery: 0 })).rejects.toThrow(DeviceLostError);
    expect(toy.setups).toHaveLength(3);
  });
});

describe('merge', () => {
  const shard = (index, options = {}, data = study) =>
    fitToy({ chains: 4, draws: 30, keep: 40, shard: { index, count: 3 }, ...options }, data);

  it('gives the run that one machine would have made, in any order', async () => {
    const options = { superchains: 2 };
    const shards = [await shard(3, options), await shard(1, options), await shard(2, options)];
    const whole = await fitToy({ chains: 12, superchains: 6, draws: 30, keep: 40 });
    const merged = mergeRuns(shards);
    expect(outcome(merged)).toEqual(outcome(whole));
    expect(merged.settings).toEqual(whole.settings);
    await expect(resume(merged, { draws: 50 })).rejects.toThrow(/extend its shards/);
  });

  it('cuts runs to the shortest, and says what is missing', async () => {
    const merged = mergeRuns([await shard(1, { draws: 60 }), await shard(2)]);
    expect(merged.draws).toEqual((await fitToy({ chains: 8, draws: 30 })).draws);
    expect(merged.kept.every(({ draw }) => draw < 30)).toBe(true);
    expect(merged.warnings.join()).toMatch(/cut to the shortest.*Only 2 of 3 shards/);
  });

  it('joins runs with different seeds', async () => {
    const { chains } = mergeRuns([await shard(1), await shard(1, { seed: 2 })]);
    expect(chains.map(({ seed }) => seed)).toEqual([1, 1, 1, 1, 2, 2, 2, 2]);
  });

  it.each([
    [() => shard(1), /b repeats a chain of a/],
    [() => shard(2, { chains: 2 }), /b repeats a chain of a/],
    [() => shard(2, { model: 'gg' }), /different settings \(model: "gg" and "flexible"\)/],
    [() => shard(2, { warmup: 3 }), /warmup: 3 and 20/],
    [() => shard(2, { groupBy: 'site' }), /groupBy: "site" and none/],
    [() => shard(2, { priors: { zeta: { mean: 0, sd: 1 } } }), /different settings \(priors/],
    [() => shard(2, { superchains: 2 }), /chains per superchain/],
    [async () => shard(2, {}, await smallStudy(TABLE.replace('45', '46'))), /different data/],
    [async () => shard(2, {}, await smallStudy(TABLE, METADATA.replace('south', 'x'))), /metadata/],
  ])('refuses what does not belong together (%#)', async (other, message) => {
    const runs = [await shard(1), await other()];
    expect(() => mergeRuns(runs, ['a', 'b'])).toThrow(message);
    expect(() => mergeRuns(runs)).toThrow(InputError);
  });
});
