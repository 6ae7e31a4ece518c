import { expect, it } from 'vitest';
import { holm } from '../../src/comparison/holm.js';
import { studentSummary } from '../../src/comparison/student.js';
import type { Comparison, TermTests } from '../../src/comparison/types.js';
import { pText } from '../../src/comparison/wording.js';
import { estimateInWords, fixed, percent } from '../../src/report/numbers.js';
import { comparisonFindings } from '../../src/report/sections/comparison-findings.js';
import { termFindings } from '../../src/report/sections/term-findings.js';

const around = (mean: number, half: number) => ({
  mean,
  sd: half / 2,
  'q2.5': mean - half,
  q50: mean,
  'q97.5': mean + half,
  p_value: studentSummary(mean, half / 1.96, 1e6).p_value,
});

/** Classes with these means, every interval being ± `half`. */
function comparisonOf(means: Record<string, number>, half: number, separation = 0, subjects = 6) {
  const names = Object.keys(means);
  const pairs = names.flatMap((other, i) =>
    names.slice(i + 1).map((name) => ({ class: name, other })),
  );
  const rows = [
    ...names.map((name) => ({
      measure: 'shannon',
      quantity: 'class_mean',
      class: name,
      subjects,
      ...around(means[name], half),
    })),
    ...pairs.flatMap((pair) => [
      {
        measure: 'shannon',
        quantity: 'difference',
        ...pair,
        ...around(means[pair.class] - means[pair.other], half),
      },
      {
        measure: 'bray_curtis',
        quantity: 'between_minus_within',
        ...pair,
        ...around(separation, 0.1),
      },
    ]),
  ];
  for (const quantity of ['difference', 'between_minus_within']) {
    const tests = rows.filter((row) => row.quantity === quantity);
    holm(tests.map((row) => row.p_value)).forEach((p_holm, i) =>
      Object.assign(tests[i], { p_holm }),
    );
  }
  return { by: 'site', rows } as Comparison;
}

const headlines = (comparison: Comparison) =>
  comparisonFindings(comparison).map(({ headline }) => headline);

it('names the more diverse of two classes, whichever comes first', () => {
  expect(headlines(comparisonOf({ gut: 2, skin: 4 }, 1))[0]).toContain(
    'higher in "skin" than in "gut"',
  );
  expect(headlines(comparisonOf({ gut: 4, skin: 2 }, 1))[0]).toContain(
    'higher in "gut" than in "skin"',
  );
});

it('claims no difference whose interval holds zero, and no sameness either', () => {
  const [finding] = comparisonFindings(comparisonOf({ gut: 2, skin: 4 }, 2.1));
  expect(finding.headline).toMatch(/^No clear difference/);
  expect(finding.detail).toContain('does not show that they are the same');
});

it('says that composition differs only if classes are farther apart than their samples', () => {
  const verdicts = [0.2, 0.05, -0.2].map(
    (gap) => headlines(comparisonOf({ a: 1, b: 1 }, 1, gap))[1],
  );
  expect(verdicts.map((text) => text.startsWith('No clear'))).toEqual([false, true, true]);
});

it('counts the clear pairs of many classes, and allows for chance', () => {
  expect(headlines(comparisonOf({ a: 1, b: 1, c: 3 }, 1))[0]).toContain('in 2 of the 3 pairs');
  const eight = { a: 1, b: 2, c: 2, d: 2, e: 2, f: 2, g: 2, h: 3 };
  expect(headlines(comparisonOf(eight, 1.5))[0]).toMatch(/^No clear difference/);
});

it('names the pairs that differ after the adjustment, and no others', () => {
  const [one] = comparisonFindings(comparisonOf({ a: 1, b: 2.1, c: 3 }, 1.05));
  expect(one.headline).toBe('Shannon diversity is higher in "c" than in "a" (1 of the 3 pairs).');
  const [two] = comparisonFindings(comparisonOf({ a: 3, b: 3, c: 1 }, 1));
  expect(two.detail.match(/"." minus "."/g)).toEqual(['"a" minus "c"', '"b" minus "c"']);
});

it('is no firmer than the p-value, the interval or the habitats allow', () => {
  const composition = (change, cautions = []) => {
    const comparison = comparisonOf({ a: 1, b: 1 }, 1, 0.2);
    Object.assign(comparison.rows.at(-1), change);
    return headlines({ ...comparison, cautions })[1].split(' between')[0];
  };
  expect(composition({})).toBe('Composition differs');
  expect(composition({ p_holm: 0.03 })).toBe('Composition may differ');
  expect(composition({ 'q2.5': 0.00002 })).toBe('Composition may differ');
  expect(composition({}, [{ kind: 'habitat', column: 'site' }])).toBe('Composition may differ');
  expect(composition({ 'q2.5': -0.001 })).toBe('No clear difference in composition');
});

it('claims a trend only if the subjects agree on it', () => {
  const headline = (p_across_subjects?: number) => {
    const row = { measure: 'shannon', term: 'week', df: 1, r_squared: 0.2, p_value: 1e-4 };
    const tests = {
      terms: [
        {
          label: 'week',
          variables: ['week'],
          columns: ['week'],
          kind: 'number',
          withinSubjects: true,
        },
      ],
      rows: [{ ...row, p_across_subjects }],
      coefficients: [{ ...row, coefficient: 'week', ...around(-2, 1) }],
      ...{ subjects: [...'xxyy'], cautions: [] },
    };
    return termFindings(tests as TermTests)[0].headline;
  };
  expect([undefined, 0.03, 0.3].map(headline)).toEqual([
    'With higher "week", Shannon diversity falls (within these 2 subjects).',
    'With higher "week", Shannon diversity may fall.',
    'With higher "week", there is no clear difference in Shannon diversity.',
  ]);
});

it('warns of very small classes', () => {
  const caveats = (subjects: number) =>
    comparisonFindings(comparisonOf({ a: 1, b: 2 }, 3, 0, subjects))[0].caveats;
  expect([caveats(2), caveats(6)]).toEqual([[expect.stringContaining('only 2 samples')], []]);
});

it('rounds numbers without making them say more than they do', () => {
  expect([0, 0.0001, 0.9999, 1].map((share) => percent(share))).toEqual([
    '0%',
    '<1%',
    '>99%',
    '100%',
  ]);
  expect([fixed(-0.001, 2), fixed(-1234.5, 1), fixed(NaN)]).toEqual(['0.00', '−1,234.5', 'n/a']);
  expect(estimateInWords(around(2.5, 0.002))).toBe('2.500 (95% interval 2.498 to 2.502)');
  expect([0.0004, 0.0499, 0.26].map(pText)).toEqual(['p < 0.001', 'p = 0.0499', 'p = 0.26']);
  // An interval that leaves out zero must not seem to touch it.
  expect(estimateInWords(around(0.102, 0.1))).toBe('0.102 (95% interval 0.002 to 0.202)');
});
