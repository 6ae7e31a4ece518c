import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../src/common/errors.js';
import {
  designMatrix,
  designOf,
  mixedFormula,
  numberedCategories,
} from '../../src/formula/design.js';
import { sampleFrame } from '../../src/formula/frame.js';
import { parseFormula } from '../../src/formula/parse.js';
import { centred, checkIndependent } from '../../src/formula/standardise.js';
import { createStudy } from '../../src/table/create.js';
import { R_CASES, refusal } from '../support/variants.js';

function frameOf(metadata) {
  const samples = Object.values(metadata)[0].length;
  return sampleFrame(createStudy({ counts: [Array(samples).fill(1)], metadata }), '--formula');
}

function build(formula, metadata) {
  const frame = frameOf(metadata);
  const design = designOf(formula, frame);
  const matrix = designMatrix(design, frame);
  checkIndependent(design, matrix.map(centred), '--formula');
  return {
    names: design.columns.map(({ name }) => name),
    matrix: matrix.map((column) => [...column]),
  };
}

const SAMPLES = {
  site: ['gut', 'Palm', 'gut', 'Palm', 'skin', 'skin', 'gut', 'skin'],
  'body-mass (g)': [1, 2, 4, 8, 3, 5, 7, 6],
  ph: [6.5, 7, 7.5, 6, 8, 7.1, 6.2, 7.7],
};

describe('a design matrix', () => {
  const first = Object.entries(R_CASES.metadata).map(([name, values]) => [
    name,
    values.slice(0, 20),
  ]);

  it.each(R_CASES.designs)("is R's model.matrix for $formula", ({ formula, columns }) => {
    const { matrix } = build(formula, Object.fromEntries(first));
    expect(matrix).toEqual(
      columns.map((column) => column.map((value) => expect.closeTo(value, 7))),
    );
  });

  it('names its columns, with the first level in the alphabet as reference', () => {
    expect(build('~ site * ph', SAMPLES).names).toEqual([
      ...['site[Palm]', 'site[skin]', 'ph'],
      ...['site[Palm]:ph', 'site[skin]:ph'],
    ]);
  });

  it('applies a reference level that is named once to every term', () => {
    const { names } = build('site + ph + ph:factor(site, skin)', SAMPLES);
    expect(names.filter((name) => name.startsWith('site'))).toEqual([
      ...['site[gut]', 'site[Palm]'],
      ...['site[gut]:ph', 'site[Palm]:ph'],
    ]);
  });

  it.each(['`body-mass (g)`', '"body-mass (g)"', "'body-mass (g)'", '“body-mass (g)”'])(
    'reads the quoted name %s',
    (name) => {
      const { matrix } = build(`~ log2(${name})`, SAMPLES);
      expect(matrix[0].slice(0, 4)).toEqual([0, 1, 2, 3]);
    },
  );

  it('reads decimal commas', () => {
    const commas = SAMPLES.ph.map((value) => String(value).replace('.', ','));
    expect(build('~ ph', { ph: commas })).toEqual(build('~ ph', SAMPLES));
  });

  it('warns of labels that were read as numbers', () => {
    const frame = frameOf({ lane: [1, 2, 3, 1, 2, 3] });
    expect(numberedCategories(designOf('~ lane', frame), frame)[0]).toContain('factor("lane")');
    expect(numberedCategories(designOf('~ factor(lane)', frame), frame)).toEqual([]);
  });
});

describe('a mistake is named', () => {
  const metadata = {
    ...SAMPLES,
    gaps: [1, 2, '', 4, 5, 'NA', 7, 8],
    slip: [1, 2, '<0.5', 4, 5, 6, 7, 8],
    zero: [1, 2, 3, 0, 5, 6, 7, 8],
    same: Array(8).fill('x'),
    acid: SAMPLES.ph.map((value) => 14 - 2 * value),
    organ: SAMPLES.site.map((site) => (site === 'gut' ? 'inner' : 'outer')),
    id: [...'abcdefgh'].map((letter) => `${letter}${letter}`),
    half: [...'aaaabbab'],
  };

  it.each([
    ['~ gaps', /"gaps" has no value for 2 samples: "sample3", "sample6"/],
    ['~ slip', /"slip" should hold numbers, but sample "sample3" has "<0.5"/],
    ['~ log(site)', /"site" should hold numbers/],
    ['~ log(zero)', /"log\(zero\)" is undefined where sample "sample4" has "0"/],
    ['~ same', /every sample has "x" in the column "same"/],
    ['~ site + ph + acid', /"acid" is collinear with "ph":/],
    ['~ site + ph + organ', /"organ\[outer\]" is collinear with "site\[Palm\]", "site\[skin\]":/],
    ['~ id', /with "id" the formula has 8 coefficients, too many for 8 samples/],
    ['~ organ * half', /collinear/],
    ['~ Site', /no column "Site". Did you mean "site"/],
    ['~ relevel(site, "lung")', /no level "lung".*"gut", "Palm", "skin"/],
    ['~ factor(site, gut) + factor(site, skin)', /two reference levels/],
    ['~ body-mass', /hyphen.*quotation marks/],
    ['~ body mass', /did not expect "mass"/],
    ['~ site +', /expected a column name here.\n {2}~ site \+\n {10}\^$/],
    ['~ (site', /expected "\)"/],
    ['~ "site', /never closed/],
    ['~ 0 + site', /intercept cannot be removed/],
    ['~ site - 1', /intercept cannot be removed/],
    ['~ site + (1 | id)', /no random effects/],
    ['~ log(ph + 1)', /log1p/],
    ['~ exp(ph)', /no function "exp"/],
    ['reads ~ site', /the counts are the response/],
    ['~ 1', /at least one term/],
    ['~ a*b*c*d*e*f*g*h*i*j', /more than 256 terms/],
  ])('%s', async (formula, message) => {
    expect(await refusal(() => build(formula, metadata))).toMatch(message);
  });
});

describe('a random effect', () => {
  it.each([
    ['~ a * b + (1 | id)', undefined],
    ['~ (1|"id") + a * b', 'id'],
    ['~ a * b', 'id'],
  ])('is no term of %s', (formula, subject) => {
    const { terms } = parseFormula('~ a * b');
    expect(mixedFormula(formula, '--formula', subject)).toEqual({ terms, subject: 'id' });
  });

  it.each([
    ['~ a + (1 | cage)', /from "cage" and --subject from "id"/],
    ['~ a + (1 | id) + (1 | cage)', /one random effect/],
    ['~ a + (1 + a | id)', /Write it as \+ \(1 \| subject\)/],
    ['~ a * (1 | id)', /Write it as/],
    ['~ a + 1 | id', /Write it as/],
    ['~ (1 | id)', /at least one term/],
  ])('is refused in %s', async (formula, message) => {
    expect(await refusal(() => mixedFormula(formula, '--formula', 'id'))).toMatch(message);
  });
});

describe('a formula is never run', () => {
  it.each([
    '~ constructor(ph)',
    '~ __proto__',
    '~ toString',
    '~ eval("globalThis.touched = 1")',
    '~ `${(globalThis.touched = 1)}`',
    '~ ph; globalThis.touched = 1',
  ])('%s', async (formula) => {
    await refusal(() => build(formula, SAMPLES));
    expect(globalThis.touched).toBeUndefined();
  });

  it('and any text is either parsed or refused', () => {
    const pieces = [...'~+-*:(),|="` \n1', 'a', 'b', 'log', 'factor', 'ref', '\u001b'];
    const formulas = fc.array(fc.constantFrom(...pieces), { maxLength: 14 });
    const outcome = (parts) => {
      try {
        return Array.isArray(parseFormula(parts.join(''), '--formula', true).terms);
      } catch (error) {
        return error instanceof InputError && !error.message.includes('\u001b');
      }
    };
    fc.assert(fc.property(formulas, outcome), { seed: 1, numRuns: 3000 });
    expect(outcome(Array(1999).fill('('))).toBe(true);
  });
});
