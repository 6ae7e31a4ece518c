import { describe, expect, it } from 'vitest';
import { compare } from '../../src/comparison/compare.js';
import { Stream } from '../../src/random/stream.js';
import { normal } from '../../src/random/variates.js';
import { mean } from '../../src/numeric/summary.js';
import { runOf, VEGAN } from '../posterior/runs.js';
import { plainDiversity } from './support.js';

/** Compares the stored table's samples as if their plain values were certain. */
async function comparePlain(metadata, subject?: string) {
  const run = await runOf({ counts: VEGAN.counts, metadata });
  return compare(run, { by: 'class', subject, diversity: await plainDiversity(run) });
}

function expectTest({ rows }, [low, high, p]) {
  const row = rows.find(({ quantity }) => quantity === 'difference');
  expect(row).toMatchObject({ measure: 'shannon', class: 'b', other: 'a' });
  expect(row['q2.5']).toBeCloseTo(low, 7);
  expect(row['q97.5']).toBeCloseTo(high, 7);
  expect(2 * Math.min(row.probability_positive, 1 - row.probability_positive)).toBeCloseTo(p, 7);
  expect(row.p_value).toBeCloseTo(p, 7);
}

describe('without counting noise', () => {
  it("is R's Welch test for independent samples", async () => {
    expectTest(await comparePlain({ class: [...'aaabbbb'] }), VEGAN.welch);
  });

  it("is R's paired test for subjects in both classes, and leaves out a sample with no class", async () => {
    const metadata = { class: [...'aaabbb', ''], who: [...'xyzxyz', ''] };
    const result = await comparePlain(metadata, 'who');
    expectTest(result, VEGAN.paired);
    expect(result.warnings).toEqual([expect.stringMatching(/Left out for having no value/)]);
  });

  it('weighs subjects alike, and skips the pairs within a subject', async () => {
    const { rows } = await comparePlain({ class: [...'aaabbbb'], who: [...'xxyzuvw'] }, 'who');
    const [s0, s1, s2] = VEGAN.shannon;
    expect(rows[0]).toMatchObject({ quantity: 'class_mean', class: 'a', subjects: 2 });
    expect(rows[0].mean).toBeCloseTo((s0 + s1) / 4 + s2 / 2, 9);
    const within = rows.find(({ quantity }) => quantity === 'within');
    expect(within.observed).toBeCloseTo((VEGAN.bray_curtis[1] + VEGAN.bray_curtis[6]) / 2, 9);
    expect(within['q2.5']).toBeNaN();
  });

  it('keeps the separation of two subjects within what distances allow', async () => {
    const counts = [
      [900, 10, 20, 800],
      [10, 900, 800, 20],
    ];
    const run = await runOf({ counts, metadata: { class: [...'aabb'], who: [...'xyxy'] } });
    const { rows } = await compare(run, { by: 'class', subject: 'who', backend: 'cpu', draws: 5 });
    expect(rows.at(-1)).toMatchObject({ quantity: 'between_minus_within', 'q2.5': -1 });
  });
});

describe('on communities that vary between subjects', () => {
  const stream = new Stream(1, 0);
  const SPECIES = 12;
  const noise = (sd) => Array.from({ length: SPECIES }, () => sd * normal(stream));
  const entropy = (p) => -p.reduce((sum, x) => sum + x * Math.log(x), 0);
  const distance = (p, q) => p.reduce((sum, x, l) => sum + Math.abs(x - q[l]) / 2, 0);

  /** Log-normal shares; `effect` favours the first two species. */
  function community(effect, own = noise(0.8)) {
    const rates = noise(0.3).map((x, l) => Math.exp(x + own[l] + (l < 2 ? effect : 0)));
    return rates.map((rate) => rate / (SPECIES * mean(rates)));
  }

  function truth(effect) {
    const draws = Array.from({ length: 10_000 }, () =>
      [0, 0, effect, effect].map((e) => community(e)),
    );
    const separations = draws.map(
      ([a, c, b, d]) => (distance(a, b) + distance(c, d) - distance(a, c) - distance(b, d)) / 2,
    );
    const differences = draws.map(([a, , b]) => entropy(b) - entropy(a));
    return effect === 0 ? [0, 0] : [mean(differences), mean(separations)];
  }

  /** What `diversity` would give for communities that are known exactly. */
  function exactDiversity(groups, communities) {
    const row = (value) => ({ observed: value, mean: value, draws: Float64Array.of(value, value) });
    const beta = communities.flatMap((p, j) =>
      communities.slice(j + 1).map((q) => row(distance(p, q))),
    );
    const alpha = communities.map((p) => ({ measure: 'shannon', ...row(entropy(p)) }));
    return { groups, drawCount: 2, alpha, beta: [...beta, ...beta] };
  }

  /** The shares of 200 studies whose intervals miss the true difference and the true separation. */
  async function misses(classes, subjects, effect, subject?: string) {
    const metadata = { class: [...classes], who: [...subjects] };
    const run = await runOf({ counts: [metadata.class.map(() => 1)], metadata });
    const expected = truth(effect);
    const missed = [0, 0];
    for (let seed = 0; seed < 200; seed++) {
      const own = Object.fromEntries(metadata.who.map((name) => [name, noise(0.8)]));
      const communities = metadata.who.map((who, i) =>
        community(classes[i] === 'b' ? effect : 0, own[who]),
      );
      const result = exactDiversity(run.counts.groupNames, communities);
      const { rows } = await compare(run, { by: 'class', subject, seed, diversity: result });
      rows
        .filter((row) => row.probability_positive !== undefined)
        .forEach(
          (row, i) =>
            (missed[i] += Number(row['q2.5'] > expected[i] || row['q97.5'] < expected[i])),
        );
    }
    return missed.map((times) => times / 200);
  }

  // 5% and four standard errors.
  const MOST = 0.05 + 4 * Math.sqrt((0.05 * 0.95) / 200);

  it.each([0, 2])('covers an effect of %i with three samples against three', async (effect) => {
    const shares = await misses('aaabbb', 'uvwxyz', effect);
    expect(Math.max(...shares)).toBeLessThan(MOST);
    expect(Math.max(...shares)).toBeGreaterThan(0);
  });

  it('covers with repeated measures only if it is told the subjects', async () => {
    const design = ['aaaaaaaaabbbbbbbbb', 'uuuvvvwwwxxxyyyzzz', 0] as const;
    expect(Math.max(...(await misses(...design, 'who')))).toBeLessThan(MOST);
    expect(Math.min(...(await misses(...design)))).toBeGreaterThan(MOST);
  });
});

it.each([
  [{ by: 'Class' }, undefined, /Did you mean "class"/],
  [{ by: 'id' }, undefined, /two classes with at least two samples each/],
  [{ by: 'class', subject: 'who' }, undefined, /"who" has no value for/],
  [{ by: 'class' }, 'class', /without --group-by/],
  [{ by: 'id' }, 'class', /pooled samples that differ in "id"/],
  [{}, undefined, /Name the metadata column/],
])('refuses %j on a run grouped by %s', async (options, groupBy, message) => {
  const metadata = { class: [...'aaabbbb'], id: [...'1234567'], who: [...'xyzxyz', ''] };
  const run = await runOf({ counts: VEGAN.counts, metadata }, groupBy);
  await expect(compare(run, options)).rejects.toThrow(message);
});
