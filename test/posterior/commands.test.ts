import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { DERIVED_FILES } from '../../src/run/names.js';
import { phibp, scratchFolder } from '../support/cli.js';
import { readRecords, sharedFile } from '../support/shared.js';

const folder = scratchFolder();
const run = join(folder, 'run');
const CPU = ['--backend', 'cpu'];
const SUMMARY = 'mean\tsd\tq2.5\tq50\tq97.5';

const header = (name) => readFileSync(join(run, name), 'utf8').split('\n')[0];

/** Runs a command that must succeed, and whose files must go when the run is replaced. */
function succeed(...args) {
  const { status, stdout, stderr } = phibp(...args);
  expect(status, stderr).toBe(0);
  const written = /^Wrote (.*) in /m.exec(stdout)?.[1].split(', ') ?? [];
  expect(DERIVED_FILES).toEqual(expect.arrayContaining(written));
  return stdout;
}

beforeAll(() => {
  const [table, samples] = [join(folder, 'counts.tsv'), join(folder, 'samples.tsv')];
  const rows = [
    'x,1\t90\t4\t0\t7\t1\t30\tk__A',
    'y\t3\t0\t45\t2\t9\t0\tk__B',
    'z\t1\t1\t7\t0\t5\t2\t',
  ];
  writeFileSync(table, ['id\tA\tB\tC\tD\tE\tF\ttaxonomy', ...rows, ''].join('\n'));
  writeFileSync(samples, 'id\tsite\nA\tn\nB\tn\nC\tn\nD\t=s\nE\t=s\nF\t=s\n');
  const short = ['--chains', '2', '--warmup', '50', '--draws', '20'];
  succeed('fit', table, '--metadata', samples, '--out', run, ...short, ...CPU);
});

it('writes diversity tables, a square matrix and, on request, the draws', () => {
  const stdout = succeed(
    'diversity',
    run,
    '--hill',
    '0.5,inf',
    '--draws',
    '30',
    '--save-draws',
    ...CPU,
  );
  expect(stdout).toMatch(/single samples/);
  expect(header('alpha-diversity.tsv')).toBe(`group\tmeasure\tobserved\t${SUMMARY}\tlevel`);
  expect(header('beta-diversity.tsv')).toBe(`group\tother\tmeasure\tobserved\t${SUMMARY}\tlevel`);
  expect(header('bray-curtis.tsv')).toBe('\tA\tB\tC\tD\tE\tF');
  const matrix = readRecords(join(run, 'bray-curtis.tsv'));
  const [first] = readRecords(join(run, 'beta-diversity.tsv'));
  expect([matrix[0].A, matrix[0].B, matrix[1].A]).toEqual(['0', first.mean, first.mean]);
  const draws = readRecords(join(run, 'alpha-diversity-draws.tsv'));
  expect(draws.filter(({ measure }) => measure === 'hill_inf')).toHaveLength(6 * 30);
  expect(readRecords(join(run, 'pcoa-cloud.tsv'))).toHaveLength(6 * 30);
});

it('writes abundance, zeros and clusters for the chosen features', () => {
  succeed('abundance', run, '--features', 'x,1', '--groups', 'A,C', '--cluster-draws', '2', ...CPU);
  const cells = readRecords(join(run, 'abundance.tsv'));
  expect(cells.map(({ group, quantity }) => group + quantity)).toEqual([
    'Arate',
    'Ashare',
    'Crate',
    'Cshare',
  ]);
  expect(readRecords(join(run, 'zeros.tsv'))).toMatchObject([
    { feature: 'x,1', taxonomy: 'k__A', group: 'C' },
  ]);
  const reads = readRecords(join(run, 'cluster-draws.tsv')).map(({ count }) => Number(count));
  expect(reads.reduce((a, b) => a + b)).toBe(2 * 90);
});

it('compares three samples with three, into another folder', () => {
  const out = join(folder, 'elsewhere');
  expect(succeed('compare', run, '--by', 'site', '--out', out, ...CPU)).toMatch(/class mean/);
  expect(existsSync(join(run, 'comparison.tsv'))).toBe(false);
  const rows = readRecords(join(out, 'comparison.tsv'));
  expect(rows.at(-1)).toMatchObject({ quantity: 'between_minus_within', class: 'n', other: "'=s" });
  expect(rows.filter((row) => !(Number(row['q2.5']) < Number(row['q97.5'])))).toEqual([]);
});

it.each([
  [['diversity', '--hill', '-1'], /orders from 0/],
  [['abundance', '--features', 'q'], /no feature "q"/],
  [['compare', '--by', 'place'], /no column "place"/],
])('refuses %j with exit code 2', ([command, ...flags], message) => {
  expect(phibp(command, run, ...flags)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(message),
  });
});

it.for(['gg', 'gamma'])(
  "matches the reference for Dorado's diversity under %s",
  (model, context) => {
    const reference = readRecords(sharedFile(context, 'reference/dorado-diversity.tsv'));
    const out = join(folder, model);
    const length = ['--chains', '4', '--draws', '150'];
    succeed(
      'fit',
      sharedFile(context, 'data/dorado.tsv'),
      '--model',
      model,
      '--out',
      out,
      ...length,
    );
    succeed('diversity', out, '--draws', '500', '--species', 'table');
    const found = ['alpha', 'beta'].flatMap((kind) =>
      readRecords(join(out, `${kind}-diversity.tsv`)),
    );
    const wanted = reference.filter(({ options }) => options === `--model ${model}`);
    expect(wanted).toHaveLength(78);
    for (const { measure, group, other, mean, sd } of wanted) {
      const row = found.find(
        (x) => x.measure === measure && x.group === group && (x.other ?? '') === other,
      );
      expect(Math.abs(row.mean - mean) / sd).toBeLessThan(0.3);
      expect(Math.abs(row.sd / sd - 1)).toBeLessThan(0.25);
    }
  },
);
