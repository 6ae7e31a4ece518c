import { beforeAll, describe, expect, it } from 'vitest';
import { simulateExtension } from '../../src/simulation/variants/simulate.js';
import { TraitChain } from '../../src/traits/chain.js';
import { traits } from '../../src/traits/traits.js';
import { Stream } from '../../src/random/stream.js';
import { logGamma, normal } from '../../src/random/variates.js';
import { mean, variance } from '../../src/numeric/summary.js';
import { fit } from '../../src/fit/fit.js';
import { createStudy } from '../../src/table/create.js';
import { expectSameMean, importanceSample, refusal, textFile } from '../support/variants.js';

const counts = [
  [1, 0, 0],
  [1, 0, 1],
  [0, 0, 1],
  [2, 1, 0],
  [3, 3, 8],
  [0, 0, 20],
  [1, 0, 0],
  [0, 0, 2],
];
const study = createStudy({
  counts,
  featureIds: [...'abcdefgh'].map((letter) => `asv-${letter}`),
  taxonomy: counts.map((_, strain) => `g__G${strain % 3}`),
  metadata: { site: ['gut', 'gut', 'skin'], diet: ['meat', 'meat', 'plant'], ph: [6, 7, 8] },
});
const virulent = [0, 0, 0, 1, 1, 1, 0, 1];
const CLEAN = `id\tvirulent\n${virulent.map((value, i) => `asv-${'abcdefgh'[i]}\t${value}\n`).join('')}`;
const QUICK = { chains: 1, warmup: 2, draws: 4 };
let run;

beforeAll(async () => {
  run = await fit(study, { groupBy: 'site', speciesRank: 'genus', draws: 100 });
});

it('samples coefficients and fitness jointly, as importance sampling does', async () => {
  // Two very different draws, so that it matters which one each group holds.
  const draw = (alpha, zeta) => ({
    hyperparameters: {
      groups: [
        { alpha, zeta },
        { alpha, zeta },
      ],
    },
  });
  const kept = [draw(0.9, 0.05), draw(0.05, 10)];
  const result = await traits({ ...run, kept }, textFile('t.tsv', CLEAN), { draws: 4000 });

  const exposure = [2, 1];
  const cells = counts.map(([a, b, c]) =>
    [a + b, c].flatMap((reads, j) => (reads > 0 ? [{ reads, j }] : [])),
  );
  const typical = cells.map((own) =>
    mean(own.map(({ reads, j }) => Math.log(reads / exposure[j]))),
  );
  const [centre, unit] = [mean(typical), 2 * Math.sqrt(variance(typical))];
  const stream = new Stream(8, 0);
  const reference = importanceSample(150_000, () => {
    const levies = exposure.map(
      (_, j) => kept[Number(stream.uniform() < 0.5)].hyperparameters.groups[j],
    );
    const [atCentre, slope] = [5 * normal(stream), (2.5 * normal(stream)) / unit];
    const logFitness = ({ reads, j }) =>
      logGamma(stream, reads - levies[j].alpha) - Math.log(levies[j].zeta + exposure[j]);
    const logWeight = cells.reduce((sum, own, strain) => {
      const eta = atCentre + slope * (mean(own.map(logFitness)) - centre);
      return sum - Math.log1p(Math.exp(virulent[strain] ? -eta : eta));
    }, 0);
    return { logWeight, values: [atCentre - slope * centre, slope] };
  });
  result.coefficients.forEach((row, k) => {
    const se = Math.hypot(row.sd / Math.sqrt(row.ess_bulk), reference[k].se);
    expect(se / row.sd).toBeLessThan(0.03);
    expect(Math.abs(row.mean - reference[k].mean) / se, row.term).toBeLessThan(4);
  });
});

it("lets the trait weigh the run's draws, and otherwise uses them evenly", () => {
  const kept = [0.2, 0.7].map((alpha) => ({
    hyperparameters: { groups: [{ alpha, zeta: alpha }] },
  }));
  const members = [1, 1, 4].map((reads, row) => ({ row, group: 0, reads }));
  const design = {
    members,
    base: [new Float64Array(3)],
    slopes: [Float64Array.of(1, 1, 1)],
    transform: Math.log,
  };
  const values = [-4, -3, 1];
  for (const precision of [0, 0.3]) {
    const law = (row, predictor) => -0.5 * precision * (values[row] - predictor) ** 2;
    const stream = new Stream(9, 0);
    const fitted = { kept, counts: { groupNames: ['a'], exposure: [1] } };
    const chains = [0, 1].map(() => {
      const chain = new TraitChain(fitted, design, { law: () => law }, stream);
      return Float64Array.from({ length: 3000 }, () => (chain.step(stream), chain.groups[0].draw));
    });
    const [reference] = importanceSample(60_000, () => {
      const draw = Number(stream.uniform() < 0.5);
      const { alpha, zeta } = kept[draw].hyperparameters.groups[0];
      const [intercept, slope] = [5 * normal(stream), 2.5 * normal(stream)];
      const logFitness = ({ reads }) => logGamma(stream, reads - alpha) - Math.log(zeta + 1);
      const terms = members.map((member, row) => law(row, intercept + slope * logFitness(member)));
      return { logWeight: terms.reduce((a, b) => a + b), values: [draw] };
    });
    expectSameMean(`precision ${precision}`, chains, reference);
  }
});

describe('on simulated strains', () => {
  let simulation, fitted;
  beforeAll(async () => {
    simulation = await simulateExtension({ extension: 'strains', groups: 4, species: 120 });
    fitted = await fit(simulation.study, { speciesRank: 'genus', draws: 60, warmup: 30 });
  });

  it.each([
    ['virulent', 'binary'],
    ['colonies', 'count'],
    ['growth', 'continuous'],
  ])('%s is read as %s and its coefficients are recovered', async (trait, family) => {
    const { truth, tables } = simulation;
    const file = textFile('traits.tsv', tables['-traits.tsv'].join(''));
    const result = await traits(fitted, file, {
      trait,
      formula: truth.formula,
      chains: 2,
      warmup: 60,
      draws: 150,
    });
    expect(result.settings.family).toBe(family);
    const values = [
      ...truth.coefficients.map(({ value }) => value),
      family === 'count' ? truth.dispersion : truth.sd,
    ];
    result.coefficients.forEach(({ term, mean, sd }, k) =>
      expect(Math.abs(mean - values[k]) / sd, term).toBeLessThan(4),
    );
    expect(result.coefficients[1].sd).toBeLessThan(0.1);
  });
});

describe('a file of traits', () => {
  const read = (text, options) => traits(run, textFile('t.csv', text), { ...QUICK, ...options });

  it('gives the same result as people save it', async () => {
    const [header, ...rows] = CLEAN.trim().replaceAll('\t', ';').split('\n');
    const words = rows
      .toReversed()
      .map((row) => row.replace(';1', '; resistant').replace(';0', ';susceptible'));
    const saved = await read(`\ufeff${[header, ...words, '', words[0]].join('\r\n')}`);
    expect(saved.coefficients).toEqual((await read(CLEAN)).coefficients);
    expect(saved.notes.join()).toContain('"resistant" against "susceptible"');
  });

  it('has its unused rows named', async () => {
    const { observations, warnings } = await read(
      `${CLEAN.replace('asv-a\t0', 'asv-a\tNA')}asv-z\t1\n`,
    );
    expect(observations).toBe(7);
    expect(warnings.join()).toMatch(
      /1 ID in t.csv matched no feature.*"asv-z".*1 row with no "virulent": "asv-a"/,
    );
  });

  it('may have a row for each strain and group', async () => {
    const rows = ['a,gut,1.5', 'b,gut,2', 'b,skin,3', 'c,skin,1', 'c,gut,9', 'e,gut,4', 'e,skin,5'];
    const text = `feature,site,size\n${rows.map((row) => `asv-${row}\n`).join('')}`;
    const result = await read(text, { formula: 'size ~ log(relative_fitness) * diet' });
    expect(result).toMatchObject({ observations: 6, strains: 4 });
    expect(result.coefficients.map(({ term }) => term)).toEqual([
      ...['(Intercept)', 'log(relative_fitness)', 'diet[plant]'],
      ...['log(relative_fitness):diet[plant]', '(sd)'],
    ]);
    expect(result.warnings[0]).toMatch(/no reads in the group.*"asv-c in gut"/);
    const copied = await read(text.replace('skin,3', 'skin,2').replace('skin,5', 'skin,4'));
    expect(copied.warnings.join()).toContain('every row counts as a new measurement');
    expect(await refusal(() => read(text.replace('skin', 'lung')))).toMatch(
      /line 4: "lung" is not a group/,
    );
  });

  const withMotile = CLEAN.replaceAll('\n', '\tyes\n')
    .replace('yes', 'motile')
    .replace('yes', 'no');
  it.each([
    [CLEAN.replaceAll('asv-', 'asv.'), {}, /matched no feature.*Likely cause/],
    [`${CLEAN}asv-a\t1\n`, {}, /line 10: "asv-a" already has other values at 2/],
    [CLEAN.replaceAll('\t0', '\t1'), {}, /is "1" for every strain/],
    [CLEAN.replace('\t0', '\t0.5'), { family: 'count' }, /"asv-a" is 0.5, which is not a count/],
    [CLEAN.replace('\t0', '\t2'), { family: 'binary' }, /has 3 values/],
    [withMotile, {}, /several traits. Choose --trait from "virulent", "motile"/],
    [
      withMotile.replace('yes', ''),
      { formula: '~ fitness + motile' },
      /"motile" has no value for 1 strain: "asv-b"/,
    ],
    [CLEAN, { trait: 'size' }, /no trait "size"/],
    [CLEAN, { formula: '~ diet' }, /must hold fitness/],
    [CLEAN, { formula: '~ fitness + log(fitness)' }, /exactly one form/],
    [CLEAN, { formula: '~ fitness + ph' }, /"ph" differs within the group "gut"/],
    [
      CLEAN,
      { formula: '~ fitness + diet + site' },
      /"site\[skin\]" is collinear with "diet\[plant\]"/,
    ],
    [CLEAN, { formula: '~ fitness + age' }, /no column "age"/],
  ])('is refused when it must be (%#)', async (text, options, message) => {
    expect(await refusal(() => read(text, options))).toMatch(message);
  });
});
