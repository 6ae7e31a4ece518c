import { expect, it } from 'vitest';
import { compare } from '../../src/comparison/compare.js';
import { holm } from '../../src/comparison/holm.js';
import { describeDiversity } from '../../src/posterior/describe.js';
import { diversity } from '../../src/posterior/diversity.js';
import { diversityFiles } from '../../src/posterior/files.js';
import { runOf } from '../posterior/runs.js';
import { plainDiversity } from './support.js';

/** Samples of about these depths, which differ a little in their shares. */
function runWith(depths: number[], metadata: Record<string, string>) {
  const counts = [1, 2, 3].map((l) =>
    depths.map((depth, j) => Math.ceil((depth * (l + ((j * l) % 5) / 4)) / 8)),
  );
  const columns = Object.entries(metadata).map(([name, labels]) => [name, [...labels]]);
  return runOf({ counts, metadata: Object.fromEntries(columns) });
}

const compared = async (run, options) =>
  compare(run, { ...options, diversity: await plainDiversity(run) });
const EVEN = Array(8).fill(2000);

it('adjusts as R’s p.adjust does, and passes over missing values', () => {
  const adjusted = holm([0.01, 0.04, NaN, 0.03, 0.005, 0.7]);
  expect(adjusted).toEqual(
    [0.04, 0.09, NaN, 0.09, 0.025, 0.7].map((p) => (p ? expect.closeTo(p) : p)),
  );
});

it('adjusts the pairs of each measure, and counts the subjects that are paired', async () => {
  const run = await runWith(EVEN, { site: 'aaabbbcc', who: 'xyzxyuvw' });
  const { rows, notes } = await compared(run, { by: 'site', subject: 'who' });
  for (const measure of ['shannon', 'bray_curtis']) {
    const tests = rows.filter((row) => row.measure === measure && row.p_value !== undefined);
    expect(tests.map((row) => row.paired)).toEqual([2, 0, 0]);
    expect(tests.map((row) => row.p_holm)).toEqual(holm(tests.map((row) => row.p_value)));
    for (const { p_value, probability_positive: above } of tests) {
      const tail = measure === 'shannon' ? Math.min(above, 1 - above) : Math.min(1 - above, 0.5);
      expect(Math.abs(p_value / 2 - tail)).toBeLessThan(4 * Math.sqrt(0.25 / 10_000));
    }
  }
  expect(notes.join(' ')).toContain('Of the 6 subjects, 2 are in several classes');
});

it('names failed samples, and leaves them out unless it is told to keep them', async () => {
  const run = await runWith(EVEN.with(1, 4), { site: 'aaaabbbb' });
  const failed = run.counts.groupNames[1];
  for (const keepFailed of [false, true]) {
    const result = await diversity(run, { backend: 'cpu', draws: 5, keepFailed });
    const { classes, terms, warnings } = await compared(run, {
      by: 'site',
      formula: 'site',
      keepFailed,
    });
    const uses = [
      result.ordination.points.map(({ group }) => group),
      classes[0].groups,
      terms.groups,
    ].map((groups) => groups.includes(failed));
    expect(uses).toEqual([keepFailed, keepFailed, keepFailed]);
    expect(describeDiversity(result).join().includes(`"${failed}"`)).toBe(keepFailed);
    expect([...diversityFiles(result)['failed-samples.tsv']][1]).toContain(failed);
    expect(warnings[0]).toMatch(`1 sample failed, with under 100 reads`);
  }
});

it('takes no sample of a shallow study for failed', async () => {
  const run = await runWith([20, 30, 40, 50], { site: 'aabb' });
  expect((await compared(run, { by: 'site' })).warnings).toEqual([]);
});

it('warns when depth follows a class or a number, unless it is adjusted for', async () => {
  const depths = [1000, 1100, 1200, 1300, 5000, 6500, 7000, 6000];
  const run = await runWith(depths, { site: 'aaaabbbb', side: 'abababab', age: '12345679' });
  const asked = [
    { by: 'site' },
    { formula: 'age' },
    { by: 'side' },
    { formula: 'age + log(depth)' },
  ];
  const results = await Promise.all(asked.map((options) => compared(run, options)));
  expect(results.map(({ warnings }) => /Depth differs/.test(warnings.join()))).toEqual([
    true,
    true,
    false,
    false,
  ]);
});

it('warns of samples that look repeated, until the subjects are named', async () => {
  const run = await runWith(EVEN, { site: 'aaaabbbb', patient: 'uuvvwwxx' });
  for (const options of [{ by: 'site' }, { formula: 'site' }]) {
    expect((await compared(run, options)).warnings).toEqual([
      expect.stringContaining('--subject "patient"'),
    ]);
    expect((await compared(run, { ...options, subject: 'patient' })).warnings).toEqual([]);
  }
});

it('points a numeric --by to --formula', async () => {
  const run = await runWith(EVEN, { week: '11223344', age: '12345678' });
  expect((await compared(run, { by: 'week' })).warnings).toEqual([
    expect.stringContaining("--formula '~ week'"),
  ]);
  await expect(compared(run, { by: 'age' })).rejects.toThrow("--formula '~ age'");
});

it.for([
  { habitat: 'site', by: 'site', warns: true },
  { habitat: 'site', by: 'nearly', warns: true },
  { habitat: 'site', by: 'side', warns: false },
  { habitat: 'auto', by: 'site', warns: false },
])('with --habitat $habitat and $by tested, warns: $warns', async ({ habitat, by, warns }) => {
  const run = await runWith(EVEN, { site: 'aaaabbbb', nearly: 'xxxyyyyy', side: 'abababab' });
  run.settings.habitat = habitat;
  const result = await plainDiversity(run);
  run.counts.habitats = { names: ['a', 'b'], ofGroup: Uint32Array.from('00001111', Number) };
  for (const options of [{ by }, { formula: by }]) {
    const { warnings } = await compare(run, { ...options, diversity: result });
    expect(warnings.join().includes('took its habitats')).toBe(warns);
  }
});
