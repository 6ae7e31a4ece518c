import gammaln from '@stdlib/math-base-special-gammaln';
import { describe, expect, it } from 'vitest';
import { exposureEffects, futureExposure } from '../../src/posterior/exposure.js';
import { simulateExtension } from '../../src/simulation/variants/simulate.js';
import { Stream } from '../../src/random/stream.js';
import { normal } from '../../src/random/variates.js';
import { mergeRuns } from '../../src/store/merge.js';
import { variance } from '../../src/numeric/summary.js';
import { fit } from '../../src/fit/fit.js';
import { resume } from '../../src/fit/resume.js';
import { createStudy } from '../../src/table/create.js';
import { expectSameMean, importanceSample, refusal } from '../support/variants.js';

const depths = [4, 9, 2, 12, 3, 7, 1];
const metadata = {
  site: [...'aaabbbb'],
  volume: [1, 2, 1, 4, 1, 2, 2],
  lane: [...'xyxyxxy'],
  kit: [...'pppqqqq'],
  batch: [...'uuuuvuv'],
  area: [1, 1, 2, 2, 1, 1, 3],
};
const study = createStudy({ counts: [depths], metadata, taxonomy: ['g__One'] });
const QUICK = { groupBy: 'site', backend: 'cpu', threads: 1, chains: 2, warmup: 10, draws: 10 };
const chainsOf = (run, name) => run.draws.find((draws) => draws.name === name).chains;

describe('the posterior of a coefficient', () => {
  // The sampler for observed strains is the cheapest to run beside it.
  const options = {
    ...QUICK,
    speciesRank: 'genus',
    chains: 4,
    draws: 1000,
    exposureFormula: '~ log(volume)',
  };
  const unit = 2 * Math.sqrt(variance(metadata.volume.map(Math.log)));

  /** Squares are taken round the bulk of the posterior, where they show its spread. */
  const NEAR = 1.2;

  function reference(groups, { area = false, noisy = false } = {}) {
    const stream = new Stream(3, 0);
    return importanceSample(30_000, () => {
      const [beta, noise] = [(2.5 * normal(stream)) / unit, Math.exp(-1 + 1.5 * normal(stream))];
      let logWeight = 0;
      for (const own of groups) {
        const weights = own.map((i) => metadata.volume[i] ** beta * (area ? metadata.area[i] : 1));
        const shares = weights.map((weight) => weight / weights.reduce((a, b) => a + b));
        const total = own.length / noise ** 2;
        const rising = (from, steps) => gammaln(from + steps) - gammaln(from);
        own.forEach((i, k) => {
          logWeight += noisy
            ? rising(total * shares[k], depths[i])
            : depths[i] * Math.log(shares[k]);
        });
        if (noisy)
          logWeight -= rising(
            total,
            own.reduce((sum, i) => sum + depths[i], 0),
          );
      }
      return { logWeight, values: [beta, (beta - NEAR) ** 2, Math.log(noise)] };
    });
  }
  const [a, b] = [
    [0, 1, 2],
    [3, 4, 5, 6],
  ];

  function expectLaw(run, name, [first, second]) {
    const chains = chainsOf(run, name);
    expectSameMean(name, chains, first);
    expectSameMean(
      `${name}²`,
      chains.map((chain) => chain.map((value) => (value - NEAR) ** 2)),
      second,
    );
  }

  it('is that of the multinomial split when shared', async () => {
    expectLaw(await fit(study, options), 'beta[1]', reference([a, b]));
  });

  it('rests on its own group when each has one, and allows for a known factor', async () => {
    const run = await fit(study, { ...options, exposureScope: 'group', exposure: 'area' });
    expectLaw(run, 'beta[1,1]', reference([a], { area: true }));
    expectLaw(run, 'beta[2,1]', reference([b], { area: true }));
  });

  it('is that of the Dirichlet-multinomial with noise', async () => {
    const run = await fit(study, { ...options, exposureNoise: true });
    const expected = reference([a, b], { noisy: true });
    expectLaw(run, 'beta[1]', expected);
    expectSameMean(
      'noise',
      chainsOf(run, 'depth_noise').map((chain) => chain.map(Math.log)),
      expected[2],
    );
  });
});

describe('on simulated data', () => {
  const fitted = async (drawn, options) => {
    const { study, truth } = await simulateExtension({
      extension: 'exposure',
      species: 30,
      ...drawn,
    });
    const run = await fit(study, {
      ...QUICK,
      groupBy: 'group',
      draws: 150,
      exposureFormula: truth.formula,
      ...options,
    });
    const errors = truth.coefficients.map(({ term, value }) => {
      const { mean, sd } = exposureEffects(run).find((row) => row.term === term);
      return Math.abs(mean - value) / sd;
    });
    return { worst: Math.max(...errors), warnings: run.warnings.join() };
  };

  it('the coefficients are recovered', async () => {
    const { worst, warnings } = await fitted({}, {});
    expect(worst).toBeLessThan(4);
    expect(warnings).not.toContain('--exposure-noise');
  });

  it('noisy depths draw a warning, and its cure works', async () => {
    expect((await fitted({ exposureNoise: 0.4 }, {})).warnings).toMatch(
      /times too narrow. Add --exposure-noise/,
    );
    expect((await fitted({ exposureNoise: 0.4 }, { exposureNoise: true })).worst).toBeLessThan(4);
  });
});

describe('a run with a formula', () => {
  const options = { ...QUICK, exposureFormula: '~ lane + log(volume)' };

  it('has the other draws of a run without', async () => {
    const [plain, extended] = [await fit(study, QUICK), await fit(study, options)];
    expect(extended.draws.slice(0, -2)).toEqual(plain.draws);
    expect(exposureEffects(plain)).toEqual([]);
  });

  it.each([{}, { speciesRank: 'genus' }])('resumes and merges exactly, with %o', async (more) => {
    const whole = await fit(study, { ...options, ...more });
    const resumed = await resume(await fit(study, { ...options, ...more, draws: 4 }), {
      draws: 10,
    });
    expect([resumed.draws, resumed.kept]).toEqual([whole.draws, whole.kept]);
    const shards = [];
    for (const index of [2, 1]) {
      shards.push(await fit(study, { ...options, ...more, chains: 1, shard: { index, count: 2 } }));
    }
    const merged = mergeRuns(shards);
    for (const name of ['beta[1]', 'beta[2]'])
      expect(chainsOf(merged, name)).toEqual(chainsOf(whole, name));
    if (more.speciesRank) expect(merged.draws).toEqual(whole.draws);
  });

  it('gives a future sample the exposure of a past one with its covariates', async () => {
    const run = await fit(study, { ...options, exposure: 'area' });
    const draw = run.kept.at(-1);
    const exposureOf = (i) => {
      const { lane, volume, area } = metadata;
      return futureExposure(run, { lane: lane[i], volume: volume[i], area: area[i] })(draw);
    };
    const total = (samples, j) => samples.reduce((sum, i) => sum + exposureOf(i)[j], 0);
    expect(total([0, 1, 2], 0)).toBeCloseTo(4, 10);
    expect(total([3, 4, 5, 6], 1)).toBeCloseTo(7, 10);
    const beta = chainsOf(run, 'beta[2]')[draw.chain][draw.draw];
    expect(exposureOf(5)[0] / exposureOf(4)[0]).toBeCloseTo(2 ** beta, 10);

    const refused = (covariates) => refusal(() => futureExposure(run, { area: 1, ...covariates }));
    expect(await refused({ lane: 'x' })).toMatch(/no value for "volume"/);
    expect(await refused({ lane: 'z', volume: 1 })).toMatch(/"z".*Choose from "x", "y"/);
    expect(await refused({ lane: 'x', volume: 0 })).toMatch(/"log\(volume\)" is undefined/);
    expect(await refused({ lane: 'x', volume: 1, kit: 'p' })).toMatch(/does not depend on "kit"/);
  });
});

it.each([
  [
    { exposureFormula: '~ lane + kit' },
    /"kit\[q\]" is constant within every group.*theta and zeta absorb/,
  ],
  [
    { exposureFormula: '~ lane', groupBy: undefined },
    /every sample is a group of its own.*--group-by/,
  ],
  [
    { exposureFormula: '~ batch', exposureScope: 'group' },
    /"batch\[v\]" is constant within the group "a"/,
  ],
  [
    { exposureFormula: '~ lane + volume', exposureScope: 'group' },
    /"volume" is collinear with "lane\[y\]" within the group "a"/,
  ],
  [
    { exposureFormula: '~ lane + volume + area', exposureScope: 'group' },
    /3 coefficients cannot be identified from the 3 samples/,
  ],
  [{ exposureNoise: true }, /no meaning without --exposure-formula/],
  [{ exposureFormula: '' }, /expected a column name/],
])('%o is refused', async (options, message) => {
  expect(await refusal(() => fit(study, { ...QUICK, ...options }))).toMatch(message);
});
