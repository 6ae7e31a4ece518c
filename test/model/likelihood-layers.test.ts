import { describe, expect, it } from 'vitest';
import { likelihoodParts, marginalLogLikelihood } from '../../src/model/likelihood.js';
import { DEFAULT_LAYER_PRIORS, DEFAULT_PRIORS } from '../../src/model/priors.js';
import { readStudyFile } from '../../src/node/read-study.js';
import { sum } from '../../src/numeric/summary.js';
import { Stream } from '../../src/random/stream.js';
import { drawCurve, drawHyperparameters } from '../../src/simulation/prior.js';
import { simulate } from '../../src/simulation/simulate.js';
import { groupCounts } from '../../src/table/groups.js';
import { denseRow } from '../../src/table/sparse.js';
import { sparse } from '../../bench/support/validation/direct.js';
import { goodnessOfFit, LEAST_P } from '../sampler/validation/goodness.js';
import { readRecords, sharedFile } from '../support/shared.js';

describe('the likelihood with detection and habitats', () => {
  it('matches the reference on denoised tables', async (context) => {
    const rows = readRecords(sharedFile(context, 'reference/denoised-log-likelihood.tsv'));
    expect(rows).toHaveLength(5);
    for (const row of rows) {
      const study = await readStudyFile(sharedFile(context, `data/denoised/${row.table}.tsv.gz`));
      const { cells, exposure, sampleGroup } = groupCounts(study);
      const habitats = { names: ['a', 'b', 'c'], ofGroup: sampleGroup.map((j) => j % 3) };
      const counts = { cells, exposure, habitats };
      const curve = { kind: row.detection, floor: 0.02, midpoint: 1.5, slope: 2 };
      const values = {
        alpha0: 0.3,
        theta0: 40,
        groups: Array.from(exposure, () => ({ alpha: 0.4, theta: 2, zeta: 0.02 })),
        detection: row.detection === 'none' ? undefined : curve,
        habitatShape: row.habitats === 'none' ? undefined : 0.3,
      };
      const error = marginalLogLikelihood(counts, values) - Number(row.log_likelihood);
      expect(Math.abs(error), `${row.detection}, ${row.habitats}`).toBeLessThan(0.05);
      expect(likelihoodParts(counts, values).expected).toBeCloseTo(+row.expected_species, 2);
    }
  });

  it.each([
    ['cell', undefined],
    ['total', undefined],
    ['none', 2],
    ['cell', 2],
    ['total', 2],
  ] as const)('expects the patterns that are simulated: %s, %s habitats', async (detection, k) => {
    const { counts, truth } = await simulate({
      ...{ groups: 3, species: 60_000, alpha0: 0.5, zeta: [0.3, 1], detection, habitats: k },
      ...(detection !== 'none' && { detectionFloor: 0.2, detectionMidpoint: 1 }),
    });
    const side = 6;
    const patterns = Array.from({ length: side ** 3 - 1 }, (_, i) =>
      [1, side, side ** 2].map((unit) => Math.floor((i + 1) / unit) % side),
    );
    const law = likelihoodParts({ ...counts, cells: sparse(patterns) }, truth.hyperparameters);
    const expected = Array.from(law.bySpecies, (value) => law.expected * Math.exp(value));
    expected.push(law.expected - sum(expected));
    const observed = expected.map(() => 0);
    truth.logRates.forEach((_, row) => {
      const [a, b, c] = denseRow(counts.cells, row, 3);
      observed[Math.max(a, b, c) < side ? a + side * b + side ** 2 * c - 1 : patterns.length]++;
    });
    expect(goodnessOfFit(observed, expected)).toBeGreaterThan(LEAST_P);
  });

  // prettier-ignore
  const rows = [[1, 0, 0], [0, 2, 1], [30, 0, 4], [900, 0, 0], [0, 2e6, 0], [5000, 40_000, 1]];
  const habitats = { names: ['a', 'b'], ofGroup: Uint32Array.of(0, 1, 0) };
  const counts = { cells: sparse(rows), exposure: [1, 4, 0.3], habitats };
  const wide = { mean: 0, sd: 2 };
  const priors = { ...DEFAULT_PRIORS, alpha0: wide, alpha: wide, zeta: { mean: -4, sd: 3 } };
  const spec = { model: 'flexible', zeta: 'learn', priors } as const;

  it('is the same with a curve that drops nothing, at extreme parameters too', () => {
    for (let seed = 0; seed < 30; seed++) {
      const stream = new Stream(seed, 0);
      const habitatShape = [undefined, 1e-5, 0.03, 1, 30][seed % 5];
      const values = { ...drawHyperparameters(stream, spec, 3), habitatShape };
      const plain = likelihoodParts(counts, values);
      const curve = { ...drawCurve(stream, DEFAULT_LAYER_PRIORS), floor: 1 };
      const kept = likelihoodParts(counts, { ...values, detection: { kind: 'cell', ...curve } });
      expect(kept.expected / plain.expected, `seed ${seed}`).toBeCloseTo(1, 5);
      kept.bySpecies.forEach((value, l) => expect(value).toBeCloseTo(plain.bySpecies[l], 3));
    }
  });

  it('tends to the plain likelihood as the shape grows', () => {
    const small = { ...counts, cells: sparse(rows.slice(0, 3)) };
    for (let seed = 0; seed < 5; seed++) {
      const values = drawHyperparameters(new Stream(seed, 0), spec, 3);
      const alike = marginalLogLikelihood(small, { ...values, habitatShape: 1e5 });
      expect(alike).toBeCloseTo(marginalLogLikelihood(small, values), 2);
    }
  });

  it('leaves a shape unused where the counts have no habitats, and refuses a curve that is none', () => {
    const values = drawHyperparameters(new Stream(1, 0), spec, 3);
    const bare = { ...counts, habitats: undefined };
    expect(likelihoodParts(bare, { ...values, habitatShape: 1 })).toEqual(
      likelihoodParts(bare, values),
    );
    const detection = { kind: 'cell', floor: 2, midpoint: 1, slope: 1 } as const;
    expect(() => likelihoodParts(counts, { ...values, detection })).toThrow(/floor from 0 to 1/);
  });
});
