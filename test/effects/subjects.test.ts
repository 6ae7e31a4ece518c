import { describe, expect, it } from 'vitest';
import { effects } from '../../src/effects/effects.js';
import { buildRows } from '../../src/effects/rows.js';
import { typicalDisagreement } from '../../src/effects/subjects/disagreement.js';
import { normalLaw, skewedLaw } from '../../src/effects/subjects/laws.js';
import { MixedLikelihood } from '../../src/effects/subjects/likelihood.js';
import { Stream } from '../../src/random/stream.js';
import { gamma, normal, poisson } from '../../src/random/variates.js';
import { createStudy } from '../../src/table/create.js';
import { refusal } from '../support/variants.js';

const QUICK = { backend: 'cpu', chains: 1, warmup: 0, draws: 4, thin: 1 };

/** People in two arms, sampled early and late. `effect(l)` gives a species' two log fold changes. */
function trial({
  species,
  people = 16,
  visits = 8,
  spread = 1.5,
  response = 0,
  effect = () => [0, 0],
}) {
  const stream = new Stream(3, 0);
  const samples = Array.from({ length: people * visits }, (_, i) => {
    const who = Math.floor(i / visits);
    return { who, arm: who % 2, late: Number(i % visits >= visits / 2) };
  });
  const counts = Array.from({ length: species }, (_, l) => {
    const own = Array.from({ length: people }, () => [
      spread * normal(stream),
      response * normal(stream),
    ]);
    const [ofArm, ofLate] = effect(l);
    return samples.map(({ who, arm, late }) => {
      const logMean = 2 + own[who][0] + ofArm * arm + (ofLate + own[who][1]) * (late - 0.5);
      return poisson(stream, (Math.exp(logMean) * gamma(stream, 2)) / 2);
    });
  });
  const rest = samples.map((_, i) => 1e6 - counts.reduce((sum, row) => sum + row[i], 0));
  const metadata = {
    who: samples.map(({ who }) => `p${who}`),
    arm: samples.map(({ arm }) => 'ab'[arm]),
    late: samples.map(({ late }) => late),
  };
  return { counts, metadata, study: createStudy({ counts: [...counts, rest], metadata }) };
}

it.each([
  ['counts', normalLaw],
  ['counts', skewedLaw],
  ['presence', normalLaw],
])('the gradient of the likelihood of %s is its slope', (family, law) => {
  const { counts, metadata } = trial({ species: 1, people: 6, visits: 4, spread: 4 });
  const offsets = Float64Array.from(counts[0], (_, i) => Math.sin(i));
  const rows = buildRows(family, [Float64Array.from(metadata.late)], offsets);
  const subjects = Array.from({ length: 6 }, (_, s) =>
    Uint32Array.from([0, 1, 2, 3], (i) => 4 * s + i),
  );
  const likelihood = new MixedLikelihood(rows, subjects, law, Uint32Array.from(counts[0]));
  const point = Float64Array.of(0.5, -0.7, 0.3, 0.9).slice(0, likelihood.size);
  const gradient = new Float64Array(point.length);
  likelihood.evaluate(point, gradient);
  const at = (i, shift) => likelihood.evaluate(point.with(i, point[i] + shift), gradient.slice());
  gradient.forEach((slope, i) => expect(slope).toBeCloseTo((at(i, 1e-3) - at(i, -1e-3)) / 2e-3, 3));
});

it('both laws of the subjects have the same total and variance', () => {
  const grid = Array.from({ length: 6000 }, (_, i) => i / 100 - 30);
  for (const law of [normalLaw, skewedLaw]) {
    const moment = (power) =>
      grid.reduce((sum, v) => sum + v ** power * Math.exp(-law(v)[0]), 0) /
      Math.sqrt(2e4 * Math.PI);
    expect(moment(0)).toBeCloseTo(1, 4);
    expect(moment(2) - moment(1) ** 2).toBeCloseTo(1, 3);
  }
});

it('agrees with glmmTMB under flat priors', async () => {
  const { study } = trial({ species: 1, people: 40, spread: 2, effect: () => [-2, 1] });
  // Estimates and standard errors of glmmTMB on these counts y, with nbinom2 and binomial:
  // y ~ arm + late + offset(log(depth)) + (1 | who), and (y > 0) ~ arm + late + (1 | who).
  const theirs = {
    counts: [
      [-12.6016, 0.3967],
      [-1.6833, 0.567],
      [0.775, 0.1083],
    ],
    presence: [
      [1.6851, 0.5453],
      [-1.9313, 0.7079],
      [0.8595, 0.3099],
    ],
  };
  for (const family of ['counts', 'presence']) {
    const formula = '~ arm + late + (1 | who)';
    const result = await effects({ study }, { formula, family, prior: 'flat', draws: 1000 });
    const rowsOf = (rows) => rows.filter(({ feature }) => feature === 'feature1');
    const own = [rowsOf(result.baselines)[0], ...rowsOf(result.effects)];
    theirs[family].forEach(([estimate, se], k) => {
      // A median and a maximum differ by O(1/√subjects) standard errors.
      expect(Math.abs(own[k].q50 - estimate) / se, `${family} ${k}`).toBeLessThan(0.25);
      expect(Math.abs(own[k].sd / se - 1), `${family} ${k}`).toBeLessThan(0.15);
    });
  }
});

it('covers effects between and within subjects who respond differently', async () => {
  const stream = new Stream(4, 0);
  const truth = Array.from({ length: 150 }, (_, l) =>
    [2, 1].map((sd) => (l % 2) * sd * normal(stream)),
  );
  const { study } = trial({
    species: truth.length,
    spread: 1,
    response: 1,
    effect: (l) => truth[l],
  });
  const result = await effects({ study }, { formula: '~ arm + late', subject: 'who', chains: 1 });
  ['arm[b]', 'late'].forEach((term, k) => {
    const rows = result.effects
      .map((row) => ({ ...row, truth: truth[Number(row.feature.slice(7)) - 1]?.[k] }))
      .filter((row) => row.term === term && row.truth !== undefined);
    const covered = rows.filter((row) => row['q2.5'] <= row.truth && row.truth <= row['q97.5']);
    expect(covered.length / rows.length, term).toBeGreaterThan(
      0.95 - 3.5 * Math.sqrt(0.0475 / rows.length),
    );
    const found = rows.filter(({ discovery }) => discovery);
    const wrong = found.filter(({ q50, truth }) => q50 * truth <= 0);
    expect(found.length, term).toBeGreaterThan(20);
    expect(wrong.length, term).toBeLessThan(
      0.05 * found.length + 3 * Math.sqrt(0.05 * found.length),
    );
  });
});

it('takes no chance grouping for an effect, though it moves all species at once', async () => {
  const stream = new Stream(6, 0);
  // One hidden trait of each person drives every species; the arms differ in it by 1.9 standard errors.
  const traits = [-1.2, -0.4, -0.9, 0.6, 0.1, 1.3, -1.5, 0.2, 0.7, 1.1, -0.3, -0.6];
  const people = [...traits.keys()].flatMap((who) => [who, who, who]);
  const counts = Array.from({ length: 60 }, (_, l) => {
    const levels = traits.map((trait) => 4 + (l % 2 ? trait : -trait) + 0.1 * normal(stream));
    return people.map((who) => poisson(stream, Math.exp(levels[who])));
  });
  const rest = people.map((_, i) => 1e6 - counts.reduce((sum, row) => sum + row[i], 0));
  const metadata = { who: people.map((who) => `p${who}`), arm: people.map((who) => 'ab'[who % 2]) };
  const study = createStudy({ counts: [...counts, rest], metadata });
  const result = await effects({ study }, { ...QUICK, formula: '~ arm', subject: 'who' });
  expect(result.effects.filter(({ p_false_sign }) => p_false_sign < 0.1).length).toBeGreaterThan(0);
  expect(result.terms[0]).toMatchObject({ positive: 0, negative: 0 });
});

it('learns the law of the disagreements', () => {
  const stream = new Stream(5, 0);
  const meanSquare = (degrees) => (2 * gamma(stream, degrees / 2)) / degrees;
  const all = Array.from({ length: 3000 }, (_, l) => {
    const degrees = 2 + (l % 20);
    return { ratio: (3 * meanSquare(degrees)) / meanSquare(8), degrees };
  });
  const { ratio, degrees } = typicalDisagreement(all);
  // Standard errors are about 0.015 and 0.05.
  expect(Math.abs(Math.log(ratio / 3))).toBeLessThan(0.06);
  expect(Math.abs(Math.log(degrees / 8))).toBeLessThan(0.2);
});

describe('the user is told', () => {
  const { counts, metadata } = trial({ species: 40, people: 8, visits: 4, spread: 2.5 });
  const run = (columns, options, table = counts) =>
    effects(
      { study: createStudy({ counts: table, metadata: columns }) },
      { ...QUICK, formula: '~ arm', ...options },
    );
  const warnings = async (...given) => (await run(...given)).warnings.join();

  it('when samples look repeated, and only then', async () => {
    const { arm, who } = metadata;
    const independent = trial({ species: 40, people: 8, visits: 4, spread: 0 }).counts;
    expect(await warnings(metadata)).toContain('give --subject "who"');
    expect(await warnings({ arm })).toContain('Name the subjects');
    expect(await warnings({ arm, Patient_ID: who }, {}, independent)).toContain('"Patient_ID"');
    expect(await warnings(metadata, {}, independent)).not.toContain('--subject');
    expect(await warnings(metadata, { subject: 'who' })).not.toContain('--subject');
  });

  it('what cannot be told from the subjects', async () => {
    expect(await refusal(() => run(metadata, { subject: 'arm' }))).toMatch(
      /"arm\[b\]" cannot be told/,
    );
    const one = { ...metadata, who: metadata.who.map(() => 'p') };
    expect(await refusal(() => run(one, { subject: 'who' }))).toMatch(/the same "who"/);
  });

  it('that single samples need no random effect', async () => {
    const single = { ...metadata, who: metadata.who.map((_, i) => `p${i}`) };
    expect((await run(single, { subject: 'who' })).effects).toEqual((await run(single)).effects);
  });
});
