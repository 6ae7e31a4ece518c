import { describe, expect, it } from 'vitest';
import { buildBatch } from '../../src/effects/kernels/batch.js';
import { PriorTrace, sampleBatch } from '../../src/effects/chains.js';
import { effects } from '../../src/effects/effects.js';
import { PRIOR, stateLayout } from '../../src/effects/layout.js';
import { planBatches } from '../../src/effects/plan.js';
import { buildRows } from '../../src/effects/rows.js';
import { markDiscoveries } from '../../src/effects/summarise.js';
import { simulateExtension } from '../../src/simulation/variants/simulate.js';
import { logistic, logit } from '../../src/numeric/special.js';
import { Stream } from '../../src/random/stream.js';
import { normal } from '../../src/random/variates.js';
import { mean, variance } from '../../src/numeric/summary.js';
import { createStudy } from '../../src/table/create.js';
import { groupCounts } from '../../src/table/groups.js';
import { SparseBuilder } from '../../src/table/sparse.js';
import { requireGpu } from '../support/gpu.js';
import { expectSameMean, importanceSample, R_CASES, refusal } from '../support/variants.js';

const QUICK = { backend: 'cpu', chains: 1, warmup: 0, draws: 4, thin: 1 };

describe.each(['cpu', 'gpu'])('with flat priors on the %s', (backend) => {
  it.for(['counts', 'presence'])("agrees with R's fit of %s", async (family, context) => {
    if (backend === 'gpu') await requireGpu(context);
    const study = createStudy({ counts: R_CASES.table, metadata: R_CASES.metadata });
    const options = { formula: '~ site + ph', prior: 'flat', family, backend, thin: 2 };
    const result = await effects({ study }, options);
    for (const { row, estimate, se, logDispersion } of R_CASES.fits[family]) {
      const own = (rows) => rows.filter(({ feature }) => feature === `feature${row + 1}`);
      const [intercept, dispersion] = own(result.baselines);
      // A posterior mean and a maximum differ by O(1/√n) standard errors, whatever the sampler.
      [intercept, ...own(result.effects)].forEach(({ mean, sd, ess_bulk, term }, k) => {
        const error = 4 / Math.sqrt(ess_bulk);
        expect(ess_bulk).toBeGreaterThan(300);
        expect(Math.abs(mean - estimate[k]) / se[k], `${row} ${term}`).toBeLessThan(0.2 + error);
        expect(Math.abs(sd / se[k] - 1), `${row} ${term}`).toBeLessThan(0.1 + error);
      });
      if (dispersion)
        expect(Math.abs(dispersion.mean - logDispersion) / dispersion.sd).toBeLessThan(0.6);
    }
  });
});

it('samples the whole hierarchy as importance sampling from its prior does', async () => {
  // Three species in ten samples of each of two classes: present in so many of each.
  const present = [
    [2, 9],
    [5, 5],
    [0, 4],
  ];
  const cells = new SparseBuilder();
  present.forEach((own, l) =>
    own.forEach((times, level) => {
      for (let i = 0; i < times; i++) cells.add(l, 10 * level + i, 1);
    }),
  );
  const column = Float64Array.from({ length: 20 }, (_, i) => (i < 10 ? -0.5 : 0.5));
  const rows = buildRows('presence', [column], new Float64Array(20));
  const batch = buildBatch(rows, cells.build(3, 20), [0, 1, 2]);
  const settings = { prior: 'shrink', chains: 8, warmup: 100, draws: 2500, thin: 1, seed: 1 };
  const trace = new PriorTrace(rows, settings);
  const draws = await sampleBatch(batch, settings, trace, { kind: 'cpu' }, async () => {});

  const stream = new Stream(2, 0);
  const reference = importanceSample(400_000, () => {
    const [share, logSpread] = [stream.uniform(), 0.75 * normal(stream)];
    const sd = Math.exp(0.75 * normal(stream));
    let logWeight = 0;
    const intercepts = [];
    const species = present.flatMap(([a, b]) => {
      const large = stream.uniform() < share;
      const effect = (large ? Math.exp(logSpread) : 0.05) * normal(stream);
      // The intercept is proposed from a logistic law near the data, and weighted back.
      const u = stream.uniform();
      const intercept = logit((a + b) / 20) + 0.4 * logit(u);
      intercepts.push(intercept);
      logWeight -= Math.log(u * (1 - u));
      [a, b].forEach((times, level) => {
        const eta = intercept + (level - 0.5) * effect;
        logWeight += times * eta - 10 * Math.log1p(Math.exp(eta));
      });
      return [effect, Number(large)];
    });
    // The prior of the three intercepts, with its mean integrated out.
    const pooled = sd ** 2 + 3 * 10 ** 2;
    logWeight -= 2 * Math.log(sd) + 0.5 * Math.log(pooled);
    logWeight -= variance(intercepts) / sd ** 2 + (1.5 * mean(intercepts) ** 2) / pooled;
    return { logWeight, values: [share, logSpread, ...species] };
  });

  const chains = (arrays, read) =>
    Array.from({ length: settings.chains }, (_, c) =>
      Float64Array.from(arrays, (array) => read(array, c)),
    );
  const prior = (priors, c, float) => priors[(2 * c + 1) * PRIOR.floats + float];
  const sweeps = trace.sweeps.slice(settings.warmup);
  expectSameMean(
    'share',
    chains(sweeps, (p, c) => logistic(prior(p, c, PRIOR.logOddsLarge))),
    reference[0],
  );
  expectSameMean(
    'spread',
    chains(sweeps, (p, c) => Math.log(prior(p, c, PRIOR.sd))),
    reference[1],
  );
  const { floats, large } = stateLayout(rows.size);
  batch.features.forEach((l, place) => {
    const read = (float) =>
      chains(draws, (state, c) => state[(place * settings.chains + c) * floats + float]);
    expectSameMean(`effect ${l}`, read(1), reference[2 + 2 * l]);
    expectSameMean(`large ${l}`, read(large), reference[3 + 2 * l]);
  });
});

it('covers simulated effects, and its discoveries have the right sign', async (context) => {
  await requireGpu(context);
  const { study, truth } = await simulateExtension({
    extension: 'effects',
    species: 250,
    share: 0.5,
  });
  const result = await effects({ study }, { formula: truth.formula, backend: 'gpu', thin: 1 });
  const values = new Map(
    truth.coefficients.map(({ feature, term, value }) => [feature + term, value]),
  );
  const rows = result.effects
    .filter(({ feature }) => feature !== 'rest')
    .map((row) => ({ ...row, truth: values.get(row.feature + row.term) }));
  const covered = rows.filter((row) => row['q2.5'] <= row.truth && row.truth <= row['q97.5']);
  expect(Math.abs(covered.length / rows.length - 0.95)).toBeLessThan(
    4 * Math.sqrt(0.0475 / rows.length),
  );

  const found = rows.filter(({ discovery }) => discovery);
  const wrong = found.filter(({ mean, truth }) => Math.sign(mean) * truth < 0.15);
  expect(found.length).toBeGreaterThan(70);
  expect(wrong.length).toBeLessThan(0.05 * found.length + 4 * Math.sqrt(0.05 * found.length));
  for (const { share } of result.terms)
    expect(Math.abs(share.mean - 0.5)).toBeLessThan(4 * share.sd);
});

describe('a discovery list', () => {
  const listed = (doubts, rate, compared = () => 1) => {
    const rows = doubts.map((p_false_sign, i) => ({
      p_false_sign,
      mean: 1,
      q50: 1,
      sd: 1,
      compared: compared(i),
    }));
    markDiscoveries(rows, rate);
    return rows.filter(({ discovery }) => discovery).map(({ p_false_sign }) => p_false_sign);
  };

  it('is the longest whose mean doubt is within the rate', () => {
    expect(listed([0.09, 0.01, 0.08, 0.04], 0.05)).toEqual([0.01, 0.04, 0.08]);
    expect(listed([0.06], 0.05)).toEqual([]);
  });

  it('takes no doubtful effect for the room that sure ones leave', () => {
    expect(listed([...Array(20).fill(0), 0.4], 0.05)).toHaveLength(20);
  });

  it('takes no effect between two classes that both lack the species', () => {
    expect(listed([0, 0.01], 0.05, (i) => i)).toEqual([0.01]);
  });
});

describe('many species', () => {
  it('are dealt into batches at random, each once', () => {
    const species = Array.from({ length: 9000 }, (_, l) => l);
    const batches = planBatches(
      species,
      { size: 5, samples: 200 },
      { chains: 4, draws: 300, seed: 1 },
    );
    expect(batches.map(({ length }) => length)).toEqual([4096, 4096, 808]);
    expect(batches.flat().sort((a, b) => a - b)).toEqual(species);
    expect(batches[0].filter((l) => l >= 4500).length).toBeGreaterThan(1900);
  });

  it('get the same answer in a later batch as in the first', async () => {
    const patterns = [
      [1, 1, 1, 1, 1, 0, 1, 0, 0, 0, 0, 0],
      [1, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1, 0],
    ];
    const counts = [Array(12).fill(9), ...Array.from({ length: 4600 }, (_, l) => patterns[l % 2])];
    const study = createStudy({ counts, metadata: { side: [...'aaaaaabbbbbb'] } });
    const options = {
      formula: '~ side',
      family: 'presence',
      chains: 1,
      warmup: 25,
      draws: 8,
      thin: 1,
    };
    const result = await effects({ study }, options);
    expect(result.notes.at(-1)).toContain('4,096 species');
    const [, later] = planBatches(
      [...counts.keys()].slice(1),
      { size: 2, samples: 12 },
      result.settings,
    );
    const late = new Set(later.map((row) => study.table.featureIds[row]));
    const meanOf = (isLate) => {
      const own = result.effects.filter(
        ({ feature }) => late.has(feature) === isLate && Number(feature.slice(7)) % 2 === 0,
      );
      return own.reduce((sum, { mean }) => sum + mean, 0) / own.length;
    };
    expect(meanOf(false)).toBeLessThan(-0.8);
    expect(meanOf(true)).toBeCloseTo(meanOf(false), 0.5);
  });
});

describe('the user is told', () => {
  const study = createStudy({
    counts: [
      [900, 800, 700, 990, 20, 30, 10, 25],
      [1, 2, 0, 1, 0, 0, 0, 1],
      [0, 0, 0, 0, 1, 0, 0, 0],
    ],
    metadata: { diet: [...'aaaabbbb'], cage: [...'ppqqrrss'] },
  });

  it('which species were left out', async () => {
    const run = (options) => effects({ study }, { ...QUICK, formula: '~ diet', ...options });
    expect(await run({})).toMatchObject({ species: 2, leftOut: 1 });
    expect(await run({ minSamples: 1 })).toMatchObject({ species: 3, leftOut: 0 });
    expect(await run({ family: 'presence' })).toMatchObject({ species: 1, leftOut: 2 });
    expect(await refusal(() => run({ minSamples: 9 }))).toMatch(/Lower --min-samples/);
    expect(await refusal(() => run({ falseSignRate: 5 }))).toMatch(/falseSignRate/);
  });

  it('when presence may only reflect depth', async () => {
    const warnings = async (formula) =>
      (await effects({ study }, { ...QUICK, formula, family: 'presence' })).warnings.join();
    expect(await warnings('~ diet')).toContain('Add log(depth)');
    expect(await warnings('~ diet + log(depth)')).not.toContain('Add log(depth)');
  });

  it('when a covariate belongs to groups and not to samples', async () => {
    const warnings = async (groupBy) => {
      const counts = groupCounts(study, { groupBy });
      return (await effects({ study, counts }, { ...QUICK, formula: '~ diet' })).warnings.join();
    };
    expect(await warnings('cage')).toContain(`"diet[b]" only varies between the run's 4 groups`);
    expect(await warnings('diet')).not.toContain('only varies');
    expect(await warnings('diet')).toContain('miss R-hat');
  });
});
