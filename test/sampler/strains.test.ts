import gammaln from '@stdlib/math-base-special-gammaln';
import { describe, expect, it } from 'vitest';
import { strainFitness } from '../../src/posterior/strain-fitness.js';
import { namesByRank } from '../../src/table/taxa/lineage.js';
import { studyOfTaxa } from '../../src/table/taxa/merge.js';
import { globalLevy, laplaceExponent, totalKappa } from '../../src/model/parameters.js';
import { DEFAULT_PRIORS } from '../../src/model/priors.js';
import { Stream } from '../../src/random/stream.js';
import { mean } from '../../src/numeric/summary.js';
import { fit } from '../../src/fit/fit.js';
import { drawHyperparameters } from '../../src/simulation/prior.js';
import { createStudy } from '../../src/table/create.js';
import { denseRow } from '../../src/table/sparse.js';
import { expectSameMean, importanceSample, refusal } from '../support/variants.js';

describe('with observed clusters', () => {
  const counts = [
    [5, 1],
    [1, 0],
    [0, 2],
    [1, 0],
    [0, 9],
  ];
  const genera = [0, 0, 0, 1, 2];
  const study = createStudy({
    counts,
    taxonomy: genera.map((genus) => `g__G${genus}`),
    metadata: { m: [2, 3] },
  });
  const exposure = [2, 3];

  /** The paper's ψ^(c)(t) = ∫ s^c e^(−st) τ(s) ds. */
  const logMoment = ({ alpha, theta, zeta }, c, t) =>
    Math.log(theta) + gammaln(c - alpha) - gammaln(1 - alpha) + (alpha - c) * Math.log(zeta + t);

  it.each([
    { model: 'flexible', zeta: 'learn' },
    { model: 'gg', zeta: 0.5 },
    { model: 'gamma', zeta: 'learn' },
  ])('the draws of %o match importance sampling', async ({ model, zeta }) => {
    const priors = { ...DEFAULT_PRIORS, zeta: { mean: 0, sd: 1.5 } };
    const options = {
      model,
      zeta,
      priors,
      exposure: 'm',
      speciesRank: 'genus',
      draws: 1000,
      keep: 4000,
    };
    const run = await fit(study, options);
    const quantities = ({ alpha0, theta0, groups }) => [
      Math.log(theta0),
      ...groups.map(({ theta }) => Math.log(theta)),
      ...(model === 'gamma' ? [] : [alpha0, ...groups.map(({ alpha }) => alpha)]),
      ...(zeta === 'learn' ? groups.map((levy) => Math.log(levy.zeta)) : []),
    ];

    const stream = new Stream(4, 0);
    const reference = importanceSample(60_000, () => {
      const drawn = drawHyperparameters(stream, { model, zeta, priors }, 2);
      const kappa = totalKappa(drawn.groups, exposure);
      let logWeight = -laplaceExponent(globalLevy(drawn), kappa);
      for (const clusters of [4, 1, 1]) logWeight += logMoment(globalLevy(drawn), clusters, kappa);
      for (const row of counts) {
        row.forEach(
          (c, j) => (logWeight += c > 0 ? logMoment(drawn.groups[j], c, exposure[j]) : 0),
        );
      }
      return { logWeight, values: [...quantities(drawn), (4 - drawn.alpha0) / (1 + kappa)] };
    });

    const first = run.study.table.featureIds.indexOf('G0');
    reference.forEach((expected, k) => {
      const read = ({ hyperparameters, logRates }) =>
        [...quantities(hyperparameters), Math.exp(logRates[first])][k];
      const chains = run.chains.map((_, c) =>
        Float64Array.from(
          run.kept.filter(({ chain }) => chain === c),
          read,
        ),
      );
      expectSameMean(`quantity ${k}`, chains, expected);
    });
  });

  it('each strain has a gamma fitness in each group that holds it', async () => {
    const run = await fit(study, {
      exposure: 'm',
      speciesRank: 'genus',
      draws: 100,
      backend: 'gpu',
    });
    expect(run.backend).toBe('cpu');
    const rows = [...strainFitness(run)];
    expect(
      rows
        .map(({ feature, species, group, reads }) => [feature, species, group, reads].join())
        .sort(),
    ).toEqual([
      ...['feature1,G0,sample1,5', 'feature1,G0,sample2,1', 'feature2,G0,sample1,1'],
      ...['feature3,G0,sample2,2', 'feature4,G1,sample1,1', 'feature5,G2,sample2,9'],
    ]);
    for (const row of rows) {
      const j = run.counts.groupNames.indexOf(row.group);
      const levies = run.kept.map(({ hyperparameters }) => hyperparameters.groups[j]);
      const expected = mean(
        levies.map(({ alpha, zeta }) => (row.reads - alpha) / (zeta + exposure[j])),
      );
      expect(Math.abs(row.mean - expected)).toBeLessThan((4 * row.sd) / Math.sqrt(1000));
      expect(row.relative).toBeCloseTo((row.mean * exposure[j]) / [7, 12][j], 10);
    }
  });
});

it.each([
  [
    'k__Bacteria; p__Firmicutes; c__; o__; f__Lachno; g__Blautia; s__',
    'Bacteria,Firmicutes,,,Lachno,Blautia,',
  ],
  [
    'D_0__Bacteria; D_1__Chloroflexi; D_2__uncultured bacterium; D_5__Nitro',
    'Bacteria,Chloroflexi,,,,Nitro,',
  ],
  ['d:Bacteria(1.00); g:Vibrio(0.93)', 'Bacteria,,,,,Vibrio,'],
  ['Bacteria(100); Firmicutes(99); Firmicutes_unclassified(99)', 'Bacteria,Firmicutes,,,,,'],
  [
    'Root; Bacteria; P; C; NA; Family Incertae Sedis; Ambiguous_taxa; gut metagenome',
    'Bacteria,P,C,,,,',
  ],
  ['d__Bacteria; __; __', 'Bacteria,,,,,,'],
  ['Unassigned', ',,,,,,'],
])('the ranks of %s are found', (lineage, names) => {
  expect(namesByRank(lineage).join()).toBe(names);
});

describe('features without a name at the rank', () => {
  const taxonomy = [
    'f__A; g__X',
    'f__A; g__X; s__y',
    'f__B; g__X',
    'f__A; g__',
    'f__A; g__uncultured',
    'f__B',
    '',
  ];
  const counts = [
    [64, 0],
    [32, 0],
    [16, 0],
    [8, 0],
    [4, 0],
    [2, 0],
    [0, 1],
  ];
  const taxa = (rule, data = { counts, taxonomy }) => {
    const { table, strains } = studyOfTaxa(createStudy(data), 'genus', rule);
    const reads = table.featureIds.map((id, row) => [
      id,
      denseRow(table.cells, row, 2).reduce((a, b) => a + b),
    ]);
    return { reads: Object.fromEntries(reads), note: strains.note };
  };
  const named = { 'A; X': 96, 'B; X': 16 };

  it('are pooled by their lowest named ancestor', () => {
    const { reads, note } = taxa('parent');
    expect(reads).toEqual({ ...named, 'unassigned A': 12, 'unassigned B': 2, unassigned: 1 });
    expect(note).toMatch(/4 of 7 features \(11.8% of the reads\)/);
  });

  it('or stand alone', () => {
    expect(taxa('own').reads).toEqual({
      ...named,
      feature4: 8,
      feature5: 4,
      feature6: 2,
      feature7: 1,
    });
  });

  it('or are dropped, unless that empties a sample', async () => {
    expect(taxa('drop', { counts: counts.with(0, [63, 1]), taxonomy }).reads).toEqual(named);
    expect(await refusal(() => taxa('drop'))).toMatch(/leaves no reads in 1 sample: "sample2"/);
  });

  it('must not be all', async () => {
    const run = (data, options) =>
      refusal(() => fit(createStudy(data), { speciesRank: 'order', ...options }));
    expect(await run({ counts, taxonomy })).toMatch(/no feature has a name at the rank order/);
    expect(await run({ counts })).toMatch(/needs a taxonomy.*--taxonomy FILE/);
    expect(await run({ counts, taxonomy }, { speciesRank: 'tribe' })).toMatch(/one of domain/);
    expect(await run({ counts, taxonomy }, { sampler: 'gibbs' })).toMatch(/they are data/);
  });
});
