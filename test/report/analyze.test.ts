import { afterEach, beforeAll, expect, it, vi } from 'vitest';
import { InputError } from '../../src/common/errors.js';
import { simulate } from '../../src/simulation/simulate.js';
import { diversity } from '../../src/posterior/diversity.js';
import { predict } from '../../src/forecast/predict.js';
import { analyze, analyzeRun } from '../../src/report/analyze.js';
import { sampleClasses, viewOf } from '../../src/report/classes.js';
import { analysisFiles } from '../../src/report/files.js';
import { outlineOf } from '../../src/report/outline.js';
import { pageText } from '../../src/report/page.js';
import { zerosSection } from '../../src/report/sections/zeros.js';
import type { Analysis } from '../../src/report/types.js';

vi.mock('../../src/posterior/diversity.js', { spy: true });
vi.mock('../../src/forecast/predict.js', { spy: true });
vi.mock('../../src/report/page.js', { spy: true });
vi.mock('../../src/report/sections/zeros.js', { spy: true });
afterEach(() => vi.clearAllMocks());

const FIT = { chains: 2, warmup: 5, draws: 6, backend: 'cpu' } as const;
const LATER = { draws: 4, backend: 'cpu' } as const;
const breakDown = () => {
  throw new Error('out of cheese');
};
let whole: Analysis;

beforeAll(async () => {
  const { study } = await simulate({ groups: 4, species: 30 });
  whole = await analyze(study, { ...FIT, by: 'class' });
});

it('gives the files of a run, its results and its report', () => {
  expect(whole.failures).toEqual([]);
  const wanted = [
    'run.json',
    'alpha-diversity.tsv',
    'comparison.tsv',
    'prediction.tsv',
    'report.html',
  ];
  expect(Object.keys(analysisFiles(whole))).toEqual(expect.arrayContaining(wanted));
});

it('makes the same report from the same run', async () => {
  const [first, second] = [await analyzeRun(whole.run, LATER), await analyzeRun(whole.run, LATER)];
  expect(first.report).toBe(second.report);
  expect(first.report).toContain('No classes were compared');
});

it('goes on after a step or a section that breaks, and says so first', async () => {
  vi.mocked(predict).mockImplementationOnce(breakDown);
  vi.mocked(zerosSection).mockImplementationOnce(breakDown);
  const { failures, warnings, report } = await analyzeRun(whole.run, LATER);
  expect(failures).toEqual([
    expect.stringMatching(/^The forecast.*cheese/),
    expect.stringMatching(/^A section.*cheese/),
  ]);
  expect(warnings.slice(0, 2)).toEqual(failures);
  expect(report).toMatch(/out of cheese[^]*id="alpha"[^]*id="check"/);
  expect(report).not.toMatch(/id="(forecast|zeros)"/);
});

it('keeps the fit even if the page cannot be made', async () => {
  vi.mocked(pageText).mockImplementationOnce(breakDown);
  const analysis = await analyzeRun(whole.run, LATER);
  expect(analysis.failures).toHaveLength(1);
  const names = Object.keys(analysisFiles(analysis));
  expect([names.includes('posterior.bin'), names.includes('report.html')]).toEqual([true, false]);
});

it('leaves out the distances if they do not fit in memory', async () => {
  vi.mocked(diversity).mockRejectedValueOnce(new InputError('They need 90 GB.'));
  const analysis = await analyzeRun(whole.run, LATER);
  expect(analysis.warnings).toContain('Distances are left out. They need 90 GB.');
  expect([analysis.failures, analysis.diversity?.beta]).toEqual([[], []]);
});

it('stops when it is aborted', async () => {
  const controller = new AbortController();
  const options = {
    ...LATER,
    signal: controller.signal,
    onProgress: () => controller.abort(new Error('stop')),
  };
  await expect(analyzeRun(whole.run, options)).rejects.toThrow('stop');
  expect(predict).not.toHaveBeenCalled();
});

it.for([{ by: 'nothing' }, { effort: -1 }, { bye: 'class' }])(
  'refuses %o before it samples',
  async (bad) => {
    const onStart = vi.fn();
    await expect(analyze(whole.run.study, { ...FIT, ...bad, onStart })).rejects.toThrow(InputError);
    expect(onStart).not.toHaveBeenCalled();
  },
);

it('makes no headline of a forecast that failed its backtest', () => {
  const headlines = (failedBacktest: boolean) =>
    outlineOf({ ...whole, prediction: { ...whole.prediction, failedBacktest } })
      .findings.map(({ headline }) => headline)
      .join(' ');
  expect(headlines(false)).toMatch(/would show .* new species/);
  expect(headlines(true)).not.toMatch(/would show/);
  expect(headlines(true)).toMatch(/failed its backtest/);
});

it('warns beside the forecast when the model expects too many singletons', () => {
  const caveatsWith = (shift: number) => {
    const check = structuredClone(whole.frequencies);
    const [row] = check.frequencies;
    const mean = row.observed + shift;
    Object.assign(row, { mean, 'q2.5': mean - 1, 'q97.5': mean + 1 });
    const { findings } = outlineOf({ ...whole, frequencies: check });
    return findings.flatMap(({ caveats = [] }) => caveats).join(' ');
  };
  expect(caveatsWith(0)).not.toContain('singletons');
  expect(caveatsWith(5)).toContain('may be too high');
});

it('gives a pooled group the colour of its samples', async () => {
  const { study } = whole.run;
  const metadata = { columns: [{ name: 'site', values: ['skin', 'gut', 'skin', 'gut'] }] };
  const results = await analyze({ ...study, metadata }, { ...FIT, groupBy: 'site' });
  const styles = sampleClasses(results).members.map(({ style }) => style);
  expect(viewOf(results).members.map(({ style }) => style)).toEqual(styles.slice(0, 2));
});
