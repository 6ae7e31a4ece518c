import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { DORADO_HELD_OUT, misses } from '../../bench/support/prediction/dorado.js';
import { DERIVED_FILES, FIT_FILES } from '../../src/run/names.js';
import { phibp, scratchFolder } from '../support/cli.js';
import { readRecords, sharedFile } from '../support/shared.js';

const folder = scratchFolder();
const at = (...names) => join(folder, ...names);
const readJson = (...names) => JSON.parse(readFileSync(at(...names), 'utf8'));
const QUICK = [
  '--chains',
  '2',
  '--warmup',
  '100',
  '--draws',
  '40',
  '--backend',
  'cpu',
  '--threads',
  '1',
];
const SPLIT = ['split', at('all.tsv'), '--train', at('train.tsv'), '--test', at('test.tsv')];

function succeed(...args) {
  const result = phibp(...args);
  expect(result.status, result.stderr).toBe(0);
  return result;
}

function expectRefusal(args, message) {
  const { status, stderr } = phibp(...args);
  expect(stderr).toMatch(message);
  expect(status).toBe(2);
}

beforeAll(() => {
  const design = ['--groups', '3', '--species', '250', '--alpha0', '0.5', '--zeta', '0.05'];
  succeed('simulate', ...design, '--out', at('all.tsv'));
  succeed(...SPLIT, '--fraction', '0.5');
  succeed('fit', at('train.tsv'), '--out', at('run'), ...QUICK);
  succeed('fit', at('train.tsv'), '--out', at('gamma'), '--model', 'gamma', ...QUICK);
});

describe('split', () => {
  it('may be repeated, but replaces no other file unless forced, and never its input', () => {
    succeed(...SPLIT);
    expectRefusal([...SPLIT, '--seed', '2'], /train.tsv exists.*--force/);
    expectRefusal([...SPLIT, '--train', at('all.tsv'), '--force'], /all.tsv is named twice/);
    expectRefusal([...SPLIT, '--test', at('test.qza')], /ends in .tsv/);
  });
});

it('rarefy writes a table of equal depths, and replaces none unless forced', () => {
  const args = ['rarefy', at('run'), '--out', at('even.tsv'), '--depth'];
  succeed(...args, '50');
  const rows = readRecords(at('even.tsv'));
  expect(Object.keys(rows[0])).toEqual(['feature', 'S1', 'S2', 'S3']);
  expect(rows.reduce((reads, row) => reads + Number(row.S2), 0)).toBe(50);
  expectRefusal([...args, '40'], /even.tsv exists.*--force/);
});

describe('predict', () => {
  it('writes every forecast, each with its caveats, into files that a new fit clears', () => {
    const flags = ['--effort', '1,4', '--futures', '2', '--more-samples', '3'];
    const { stdout } = succeed('predict', at('run'), ...flags);
    expect(stdout).toMatch(/at effort 4: \d+ \(95% interval \d+ to \d+\)/);
    expect(stdout).toMatch(/Caution: The fit has not converged/);
    const rows = readRecords(at('run', 'prediction.tsv'));
    const columns = ['group', 'quantity', 'effort', 'mean', 'sd', 'q2.5', 'q50', 'q97.5', 'caveat'];
    expect(Object.keys(rows[0])).toEqual(columns);
    expect(rows[0]).toMatchObject({ group: '', quantity: 'new_species', effort: '1' });
    expect(
      rows.every((row) => Number.isFinite(Number(row.mean)) && /converged/.test(row.caveat)),
    ).toBe(true);
    const futures = readRecords(at('run', 'future-samples.tsv'));
    expect(new Set(futures.map((row) => `${row.effort} ${row.future}`)).size).toBe(4);
    const [further, chao2, deeper] = readRecords(at('run', 'more-samples.tsv'));
    expect([further, chao2].map((row) => row.quantity)).toEqual([
      'new_species',
      'new_species_chao2',
    ]);
    // Three more samples are effort 1, and fresh communities hold more that is new.
    expect(deeper.mean / rows[0].mean).toBeCloseTo(1, 1);
    expect(Number(further.mean)).toBeGreaterThan(Number(deeper['q97.5']));
    const written = readdirSync(at('run')).filter((name) => !FIT_FILES.includes(name));
    expect(written).toHaveLength(10);
    expect(DERIVED_FILES).toEqual(expect.arrayContaining(written));
  });

  it('samples only the named groups, and takes a new group as given', () => {
    const flags = ['--added-exposure', 'S2=3', '--new-group', '0.3,2,0.1', '--out', at('one')];
    succeed('predict', at('run'), ...flags);
    const rows = readRecords(at('one', 'prediction.tsv')).filter(
      (r) => r.quantity === 'reads_known_clusters',
    );
    expect(rows.filter((row) => Number(row.mean) > 0).map((row) => row.group)).toEqual(['', 'S2']);
    expect(readJson('one', 'prediction.json').newGroupRule).toMatch(/alpha 0.3, theta 2, zeta 0.1/);
  });

  it.each([
    [['--effort', '-1'], /above 0/],
    [['--added-exposure', 'S9=1'], /no group "S9"/],
    [['--habitat', 'gut'], /the run has no habitats/],
    [['--covariates', 'lane=B'], /--exposure-formula/],
    [['--backtest', at('all.tsv')], /is not a backtest.json/],
    [
      ['--effort', '1e9', '--futures', '1', '--draws', '2', '--new-group', '0.9,100,1'],
      /too large/,
    ],
  ])('refuses %j', (flags, message) => {
    expectRefusal(['predict', at('run'), '--out', at('refused'), ...flags], message);
    expect(existsSync(at('refused', 'prediction.tsv'))).toBe(false);
  });
});

describe('evaluate', () => {
  it('sets runs side by side', () => {
    const args = [
      'evaluate',
      at('run'),
      at('gamma'),
      '--test',
      at('test.tsv'),
      '--out',
      at('both'),
    ];
    const { stdout, stderr } = succeed(...args);
    expect(stdout).toMatch(/flexible +-\d+\.\d ± .*\n.*gamma +-\d/);
    expect(stderr).not.toMatch(/cannot be compared/);
    const [first, second] = readRecords(at('both', 'evaluations.tsv'));
    expect(Number(first.log_likelihood)).toBeGreaterThan(Number(second.log_likelihood));
    const { logLikelihood, meanKs, newSpecies } = readJson('both', '1-run', 'evaluation.json');
    expect(logLikelihood.mean).toBeCloseTo(Number(first.log_likelihood), 2);
    expect(meanKs).toBeCloseTo(Number(first.mean_ks), 5);
    const species = (name) => readRecords(at(name)).length;
    expect(newSpecies.actual).toBe(species('all.tsv') - species('train.tsv'));
  });

  it('reproduces the reference scores of the flexible model on Dorado', (context) => {
    const [train, test] = ['train', 'test'].map((part) =>
      sharedFile(context, `data/dorado-${part}.tsv`),
    );
    succeed('fit', train, '--detection', 'none', '--habitat', 'none', '--out', at('dorado'));
    const { stdout } = succeed('evaluate', at('dorado'), '--test', test);
    const scores = readJson('dorado', 'evaluation.json');
    const reference = DORADO_HELD_OUT.find(({ options }) => options.model === 'flexible');
    expect(misses(reference, scores)).toEqual([]);
    expect(scores.newSpecies).toMatchObject({ actual: 17, covered: false });
    expect(stdout).toMatch(/Caution: This table has .*singletons/);
  });
});

describe('backtest', () => {
  it('fails on a table without its rare species, and later forecasts of that table say so', () => {
    const [header, ...lines] = readFileSync(at('all.tsv'), 'utf8').trim().split('\n');
    const reads = (line) =>
      line
        .split('\t')
        .slice(1)
        .reduce((sum, count) => sum + Number(count), 0);
    writeFileSync(
      at('denoised.tsv'),
      [header, ...lines.filter((line) => reads(line) > 7)].join('\n'),
    );
    succeed('fit', at('denoised.tsv'), '--out', at('denoised'), '--model', 'gg', ...QUICK);
    succeed('backtest', at('denoised'), ...QUICK);
    const { model, rows } = readJson('denoised', 'backtest.json');
    expect(model).toBe('gg');
    expect(rows.map((row) => row.fraction)).toEqual([0.5, 0.1]);
    expect(rows[0].covered).toBe(false);
    for (const row of rows) {
      expect(row.species + row.actual).toBe(readRecords(at('denoised.tsv')).length);
      expect(row.effort / (1 / row.fraction - 1)).toBeCloseTo(1, 0);
    }

    const { stdout } = succeed('predict', at('denoised'));
    const [{ caveat }] = readRecords(at('denoised', 'prediction.tsv'));
    for (const text of [stdout, caveat])
      expect(text).toMatch(/no singletons[^]*failed its backtest.*too high/);

    const other = succeed('predict', at('gamma'), '--backtest', at('denoised'), '--draws', '10');
    expect(other.stdout).toMatch(/backtest is of another table/);
    expect(other.stdout).not.toMatch(/failed its backtest/);
  });
});

describe('paper-study', () => {
  it("finds gg better than gamma on the paper's simulated test set, and draws five figures", () => {
    succeed('simulate', '--preset', 'paper', '--out', at('paper.tsv'));
    const tables = [
      at('paper.tsv'),
      '--test',
      at('paper-test.tsv'),
      '--metadata',
      at('paper-samples.tsv'),
    ];
    const pooling = ['--group-by', 'group', '--exposure', 'exposure'];
    succeed('paper-study', ...tables, ...pooling, '--out', at('study'), ...QUICK);
    const [gg, gamma] = readRecords(at('study', 'evaluations.tsv'));
    const spread = Math.hypot(gg.log_likelihood_sd, gamma.log_likelihood_sd);
    expect(gg.log_likelihood - gamma.log_likelihood).toBeGreaterThan(4 * spread);
    const figures = readdirSync(at('study')).filter((name) => name.endsWith('.svg'));
    expect(figures).toHaveLength(5);
    for (const name of figures) {
      const picture = readFileSync(at('study', name), 'utf8').replace(
        /<metadata>[^]*<\/metadata>/,
        '',
      );
      expect(picture, name).toMatch(/>[^<]*GG/);
      expect(picture, name).not.toMatch(/NaN|undefined/);
      expect(readRecords(at('study', name.replace('.svg', '.tsv'))).length).toBeGreaterThan(7);
    }
  });
});
