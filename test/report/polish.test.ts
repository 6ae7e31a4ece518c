import { expect, it } from 'vitest';
import { withCautionsOnce } from '../../src/report/cautions.js';
import { STYLES } from '../../src/report/plots/theme.js';
import { inRankWords } from '../../src/report/rank-words.js';
import { effectsSection } from '../../src/report/sections/effects.js';
import { effectsOverview } from '../../src/effects/files.js';

it.each([
  ['genus', 'Species new to the study: 12 new species.', 'Genera new to the study: 12 new genera.'],
  ['genus', "One new species; a species' share", "One new genus; a genus's share"],
  [
    'order',
    'A species has reads, and the species is rare',
    'An order has reads, and the order is rare',
  ],
  ['phylum', '"species a", species[b], --species-rank, `new species`', undefined],
  [
    'genus',
    'Species accumulation: none of 9 species is',
    'Genus accumulation: none of 9 genera is',
  ],
  ['family', 'A species here is a taxon', undefined],
  [undefined, 'New species', undefined],
])('at the rank %s, words %s', (rank, text, expected = text) => {
  expect(inRankWords(text, rank)).toBe(expected);
});

it('gives a caution where the reader first meets it, and keeps it for a download', () => {
  const figure = { kind: 'figure', caveats: ['a', 'b', 'c'] };
  const blocks = [{ kind: 'caveat', text: 'b' }, figure, figure];
  const outline = { warnings: ['a'], findings: [{ caveats: ['a', 'b'] }], sections: [{ blocks }] };
  const { findings, sections } = withCautionsOnce(outline);
  expect(findings).toEqual([{ caveats: ['b'] }]);
  expect(sections[0].blocks).toEqual([
    { ...figure, pageCaveats: ['c'] },
    { ...figure, pageCaveats: [] },
  ]);
});

it('has a colour for each of 14 classes, and a look for each of 28', () => {
  expect(new Set(STYLES.slice(0, 14).map(({ colour }) => colour)).size).toBe(14);
  expect(new Set(STYLES.map(({ colour, shape }) => colour + shape)).size).toBe(28);
});

function savedEffects(settings, effects) {
  const overview = effectsOverview({
    settings: {
      family: 'counts',
      prior: 'shrink',
      minSamples: 3,
      falseSignRate: 0.05,
      ...settings,
    },
    ...{ species: 103, leftOut: 0, unmixed: 0, notes: [], warnings: [], effects },
    terms: [{ term: 'x', positive: 100, negative: 3, expectedFalse: 0 }],
  });
  return { 'effects.json': JSON.stringify(overview) };
}

it.each([
  [{ formula: '~ x' }, 'cage', [expect.stringMatching(/as independent, but .* "cage"/)]],
  [{ formula: '~ x', subject: 'mouse' }, 'cage', [expect.stringMatching(/"mouse" .* "cage"/)]],
  [{ formula: '~ x', subject: 'cage' }, 'cage', []],
  [{ formula: '~ x + cage' }, 'cage', []],
  [{ formula: '~ x' }, undefined, []],
])('tells whether effects of %j suit the subject %s', (settings, subject, expected) => {
  const saved = savedEffects(settings, []);
  expect(effectsSection({ saved, questions: { subject } }).warnings).toEqual(expected);
});

it('shows decreases among the surest effects, however many increases are surer', () => {
  const effects = Array.from({ length: 103 }, (_, i) => {
    const mean = i < 100 ? 2 : -2;
    const summary = { mean, sd: 0.1, 'q2.5': mean - 0.2, q50: mean, 'q97.5': mean + 0.2 };
    return { feature: `f${i}`, term: 'x', ...summary, p_false_sign: 0, discovery: true };
  });
  const saved = savedEffects({ formula: '~ x' }, effects);
  const { blocks } = effectsSection({ saved, questions: {} });
  const { rows } = blocks.find(({ kind }) => kind === 'figure').data;
  expect(rows).toHaveLength(20);
  expect(rows.slice(-3).map(([feature]) => feature)).toEqual(['f100', 'f101', 'f102']);
});
