import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { compare } from '../../src/comparison/compare.js';
import { diversity } from '../../src/posterior/diversity.js';
import type { Diversity } from '../../src/posterior/types.js';
import type { Run } from '../../src/run/types.js';
import { withColumns } from '../../src/table/more-metadata.js';
import { runOf } from '../posterior/runs.js';
import { plainDiversity } from './support.js';

const R = JSON.parse(
  readFileSync(join(import.meta.dirname, '../fixtures/comparison/terms.json'), 'utf8'),
);
let run: Run;
let plain: Diversity;

beforeAll(async () => {
  run = await runOf({ counts: R.counts, metadata: R.metadata });
  plain = await plainDiversity(run);
});

async function tested(formula: string, columns: Record<string, string[]> = {}, result = plain) {
  const added = Object.entries(columns).map(([name, values]) => ({ name, values }));
  const study = withColumns(run.study, added);
  const { terms, warnings } = await compare({ ...run, study }, { formula, diversity: result });
  const row = (measure: string, term: string) =>
    terms.rows.find((one) => one.measure === measure && one.term === term);
  return { ...terms, warnings, row };
}

function expectTest(row, { df, f, p }, digits = 4) {
  expect(row.df).toBe(df);
  expect(row.statistic / f).toBeCloseTo(1, digits);
  expect(row.p_value / p).toBeCloseTo(1, digits);
}

/** R made 9,999 permutations. */
function expectPermanova(row, { df, f, r2, p }) {
  expect(row.df).toBe(df);
  expect(row.statistic).toBeCloseTo(f, 7);
  expect(row.r_squared).toBeCloseTo(r2, 7);
  expect(Math.abs(row.p_value - p)).toBeLessThan(4 * Math.sqrt((p * (1 - p)) / 900) + 0.001);
}

describe('on plain values', () => {
  it.for(Object.keys(R.models))('%s is lm’s or lmerTest’s', async (formula) => {
    const { row, coefficients } = await tested(formula);
    const expected = R.models[formula];
    for (const [term, test] of Object.entries(expected.tests))
      expectTest(row('shannon', term), test);
    const ours = coefficients.filter(({ measure }) => measure === 'shannon');
    expect(ours.map((one) => [one.mean, one['q2.5'], one['q97.5']])).toEqual(
      expected.coefficients.map((ends) => ends.map((value) => expect.closeTo(value, 5))),
    );
  });

  it('composition is adonis2’s by margin, and dispersion betadisper’s', async () => {
    const { row } = await tested('~ diet + site + ph');
    const { f } = R.models['~ diet + site + ph'].tests.ph;
    expect(row('shannon', 'ph').r_squared).toBeCloseTo(
      (f * (1 - R.linear_r2)) / row('shannon', 'ph').residual_df,
      7,
    );
    for (const term of ['diet', 'site', 'ph'])
      expectPermanova(row('bray_curtis', term), R.margins[term]);
    // betadisper stops its search for the median early.
    for (const term of ['diet', 'site'])
      expectTest(row('bray_curtis_dispersion', term), R.spread[term], 2);
    expect(row('bray_curtis_dispersion', 'ph')).toBeUndefined();
  });

  it('a term within subjects is permuted as in adonis2’s blocks', async () => {
    const { row } = await tested('~ site + (1|mouse)');
    expect(row('bray_curtis', 'site').test).toBe('permuted_within_subjects');
    expectPermanova(row('bray_curtis', 'site'), R.blocked.site);
  });

  it('a label of subjects that means nothing is not found once the subjects are named', async () => {
    const { row } = await tested('~ diet + (1|mouse)');
    expect(R.margins.diet.p).toBeLessThan(0.01);
    expect(row('bray_curtis', 'diet').test).toBe('permuted_subjects');
    expect(row('bray_curtis', 'diet').p_value).toBeGreaterThan(0.05);
    expect(row('bray_curtis', 'diet').p_across_subjects).toBeUndefined();
    expectTest(row('bray_curtis_dispersion', 'diet'), R.mixed_spread, 2);
  });
});

it('permutes a term of whole subjects among them, also beside a covariate that follows it', async () => {
  const dose = R.metadata.ph.map((ph, i) =>
    String(Number(ph) + (R.metadata.diet[i] === 'fat' ? 4 : 0)),
  );
  const { row } = await tested('~ diet + dose + (1|mouse)', { dose });
  expect(row('bray_curtis', 'diet').test).toBe('permuted_subjects');
});

it('tests the posterior means, with the plain values beside them', async () => {
  const drawn = await diversity(run, { backend: 'cpu', draws: 2 });
  const { row } = await tested('~ diet + site + ph', {}, drawn);
  const expected = { shannon: R.models['~ diet + site + ph'].tests.ph, bray_curtis: R.margins.ph };
  for (const [measure, { f }] of Object.entries(expected)) {
    expect(row(measure, 'ph').observed_statistic).toBeCloseTo(f, 7);
    expect(row(measure, 'ph').statistic).not.toBeCloseTo(f, 3);
  }
});

it('tells a trend that subjects share from one that a single subject makes', async () => {
  const shannon = plain.alpha.filter(({ measure }) => measure === 'shannon').map((row) => row.mean);
  const mice: string[] = R.metadata.mouse;
  const centred = shannon.map((y, i) => {
    const own = shannon.filter((_, k) => mice[k] === mice[i]);
    return y - own.reduce((a, b) => a + b) / own.length;
  });
  const test = async (dose: (y: number, i: number) => number) => {
    const { row } = await tested('~ dose + (1|mouse)', {
      dose: centred.map((y, i) => dose(y, i).toFixed(6)),
    });
    return row('shannon', 'dose');
  };
  const shared = await test((y) => y);
  const lone = await test((y, i) => (['m3', 'm8'].includes(mice[i]) ? y : -0.01 * y));
  expect(Math.max(shared.p_value, shared.p_across_subjects, lone.p_value)).toBeLessThan(0.02);
  expect(lone.p_across_subjects).toBeGreaterThan(0.2);
});

it('draws the fitted line through the mean, with the slope of the coefficient', async () => {
  const { trends, coefficients } = await tested('~ diet + ph');
  const line = trends[0].fitted.filter(({ measure }) => measure === 'shannon');
  const slope = coefficients.find((c) => c.measure === 'shannon' && c.term === 'ph').mean;
  const average = (values: number[]) => values.reduce((a, b) => a + b) / values.length;
  const centre = average(
    plain.alpha.filter((row) => row.measure === 'shannon').map((row) => row.mean),
  );
  for (const { x, mean } of [line[0], line.at(-1)]) {
    expect(mean).toBeCloseTo(centre + slope * (x - average(trends[0].values)), 9);
  }
});

it('leaves out samples without a value, and knows the depth', async () => {
  const { groups, warnings, row } = await tested('~ ph + log(depth)', {
    ph: R.metadata.ph.with(0, ''),
  });
  expect(groups).toEqual(run.counts.groupNames.slice(1));
  expect(warnings).toContainEqual(expect.stringContaining('no value of "ph"'));
  expect(row('shannon', 'log(depth)').residual_df).toBe(groups.length - 3);
});

it.for([
  ['~ diet + food', /no column "food"/],
  ['~ diet + copy', /collinear/],
  ['~ copy + (1|diet)', /2 subjects, too few/],
])('refuses %s', async ([formula, message]) => {
  await expect(tested(formula, { copy: R.metadata.diet })).rejects.toThrow(message);
});
