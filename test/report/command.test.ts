import { execSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { zipSync } from 'fflate';
import { parseHTML } from 'linkedom';
import { beforeAll, expect, it } from 'vitest';
import { DERIVED_FILES, FIT_FILES } from '../../src/run/names.js';
import { CLI, phibp, scratchFolder } from '../support/cli.js';
import { BRIEFLY, numbered, recordsOf, succeed, textOf, writeStudy } from './support.js';

const folder = scratchFolder();
const run = join(folder, 'mice');
const QUICK = [...BRIEFLY, '--chains', '2'];
const ASKED = ['--by', 'diet', '--subject', 'mouse', '--effort', '2'];
let table: string[];

function pageOf(place: string) {
  const { document } = parseHTML(textOf(place, 'report.html'));
  return (selector: string) => [...document.querySelectorAll(selector)].map((e) => e.textContent);
}

function copyOfRun(name: string) {
  cpSync(run, join(folder, name), { recursive: true });
  return join(folder, name);
}

beforeAll(async () => {
  const metadata = {
    diet: (i: number) => ['fat', 'lean'][i % 2],
    mouse: (i: number) => `m${i >> 1}`,
    cage: (i: number) => `c${i % 2}`,
  };
  table = await writeStudy(folder, "mice 'n $cheese", { samples: numbered(8), metadata });
  succeed('analyze', ...table, '--out', run, ...QUICK, ...ASKED, '--prior', 'theta=1,2');
});

it('writes the same tables as diversity, compare and predict', () => {
  const apart = join(folder, 'apart');
  succeed('diversity', run, '--out', apart, '--backend', 'cpu');
  succeed('compare', run, '--out', apart, '--backend', 'cpu', ...ASKED.slice(0, 4));
  succeed('predict', run, '--out', apart, '--effort', '2');
  const names = readdirSync(apart);
  expect(names).toEqual(
    expect.arrayContaining(['alpha-diversity.tsv', 'comparison.tsv', 'prediction.tsv']),
  );
  for (const name of names) expect(textOf(run, name), name).toBe(textOf(apart, name));
});

it('writes only files that a later fit knows to remove', () => {
  const known = [...FIT_FILES, ...DERIVED_FILES];
  expect(readdirSync(run).filter((name) => !known.includes(name))).toEqual([]);
});

it('shows the citation, and settings that give the same draws when pasted into a shell', () => {
  const texts = pageOf(run);
  expect(texts('#methods')[0]).toContain('arXiv:2502.01919');
  const [given, settings] = texts('#methods pre');
  expect(given).toMatch(/^phibp analyze .* --by diet/);
  const pasted = `phibp() { "$NODE" "$CLI" "$@"; }; ${settings.replace('METADATA', '"$METADATA"')}`;
  const env = { ...process.env, NODE: process.execPath, CLI, METADATA: table[2] };
  execSync(pasted, { cwd: folder, env, stdio: 'pipe' });
  expect(textOf(folder, 'RUN', 'draws.csv')).toBe(textOf(run, 'draws.csv'));
});

it('report asks what analyze asked, unless it is told otherwise', () => {
  const copy = copyOfRun('again');
  succeed('report', copy, '--backend', 'cpu');
  expect(pageOf(copy)('.findings li')).toEqual(pageOf(run)('.findings li'));
  expect(pageOf(copy)('#findings')[0]).toMatch(/one "mouse"[^]*Adding 2 times/);
  succeed('report', copy, '--backend', 'cpu', '--draws', '5', '--no-subject', '--no-beta');
  expect(pageOf(copy)('#findings')[0]).toContain('Samples count as independent');
  expect(pageOf(copy)('#beta')).toEqual([]);
});

it('report finds the questions in a zipped run, as the app saves it', () => {
  const files = readdirSync(run).map((name) => [`mice/${name}`, readFileSync(join(run, name))]);
  const [zip, out] = [join(folder, 'mice.zip'), join(folder, 'unzipped')];
  writeFileSync(zip, zipSync(Object.fromEntries(files)));
  succeed('report', zip, '--out', out, '--draws', '5', '--backend', 'cpu');
  expect(pageOf(out)('#methods')[0]).toContain('Classes of "diet"');
});

it('report warns of a comparison that the table does not allow, and shows the rest', () => {
  const copy = copyOfRun('unreplicated');
  const flags = ['--by', 'diet', '--subject', 'cage', '--draws', '5', '--backend', 'cpu'];
  expect(succeed('report', copy, ...flags).stderr).toContain('No classes were compared');
  expect(pageOf(copy)('.warnings')[0]).toContain('No classes were compared');
  expect(pageOf(copy)('#alpha')).toHaveLength(1);
  expect(existsSync(join(copy, 'comparison.tsv'))).toBe(false);
});

it('compare and report renew each other’s files, and remember what was asked', () => {
  const copy = copyOfRun('in-step');
  const brief = ['--backend', 'cpu', '--draws', '5'];
  const paired = () => recordsOf(textOf(copy, 'comparison.tsv')).at(-1).paired;
  const methods = () => pageOf(copy)('#methods p')[0];
  expect(paired()).toBe('4');
  succeed('report', copy, ...brief, '--no-subject');
  expect(paired()).toBe('0');
  expect(textOf(copy, 'alpha-diversity.tsv')).toBe(textOf(run, 'alpha-diversity.tsv'));

  const more = join(folder, 'ages.csv');
  writeFileSync(more, ['id,age', ...numbered(8, (i) => `S${7 - i},${(7 - i) ** 2}`)].join('\n'));
  succeed('compare', copy, ...brief, '--metadata', more, '--formula', '~ age + (1|mouse)');
  expect(paired()).toBe('4');
  expect(methods()).toMatch(/paired t test[^]*random intercept for "mouse"[^]*PERMANOVA/);
  const terms = textOf(copy, 'comparison-terms.tsv');
  expect(terms).toMatch(/^measure\tterm\tdf\tstatistic\tr_squared\tp_value\t/);

  const { stderr } = succeed(
    'report',
    copy,
    ...brief,
    '--no-by',
    '--figures',
    join(copy, 'figures'),
  );
  expect(stderr).toContain('--subject mouse');
  expect(textOf(copy, 'comparison-terms.tsv')).toBe(terms);
  expect(existsSync(join(copy, 'comparison.tsv'))).toBe(false);
  expect(recordsOf(textOf(copy, 'figures', 'trend-1.tsv'))[3]).toMatchObject({
    group: 'S3',
    subject: 'm1',
    age: '9',
  });
});

it('resume finishes all of an analysis that was interrupted', async () => {
  const out = join(folder, 'interrupted');
  const slowly = ['--warmup', '600', '--detection', 'none', '--habitat', 'none'];
  const flags = [...QUICK, ...slowly, ...ASKED, '--figures', join(out, 'figures')];
  const stop = async (stage: string, signal: NodeJS.Signals, ...args: string[]) => {
    const child = spawn(process.execPath, [CLI, ...args], { stdio: ['ignore', 'ignore', 'pipe'] });
    let said = '';
    child.stderr.on('data', (text) => {
      said += text;
      if (!child.killed && said.includes(stage)) child.kill(signal);
    });
    await once(child, 'close');
    return said;
  };
  const said = await stop('Warm', 'SIGINT', 'analyze', ...table, '--out', out, ...flags);
  expect(said).toContain(`phibp resume ${out}`);
  await stop('Drawing diversity', 'SIGKILL', 'resume', out);
  expect(existsSync(join(out, 'report.html'))).toBe(false);
  succeed('resume', out);
  const results = (place: string) => readdirSync(place).filter((name) => !FIT_FILES.includes(name));
  expect(results(out)).toEqual([...results(run), 'figures'].sort());
  expect(pageOf(out)('#findings')[0]).toMatch(/one "mouse"[^]*Adding 2 times/);
});

it('report names a damaged analysis.json', () => {
  const copy = copyOfRun('damaged');
  writeFileSync(join(copy, 'analysis.json'), '{"by": 3');
  expect(phibp('report', copy)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('analysis.json is damaged'),
  });
});

it('keeps the fit and the questions when a later step fails', () => {
  const copy = copyOfRun('blocked');
  rmSync(join(copy, 'report.html'));
  rmSync(join(copy, 'alpha-diversity.tsv'));
  mkdirSync(join(copy, 'alpha-diversity.tsv'));
  const { status, stderr } = phibp(
    'analyze',
    ...table,
    '--out',
    copy,
    '--force',
    ...QUICK,
    '--seed',
    '7',
    '--by',
    'mouse',
  );
  expect(status).toBe(1);
  expect(stderr).toContain(`The fit is saved in ${copy}. To go on from it: phibp report ${copy}`);
  succeed('report', copy, '--draws', '5', '--backend', 'cpu');
  expect(pageOf(copy)('#methods')[0]).toMatch(/seed 7[^]*Classes of "mouse"/);
});

it.for([
  { flags: ['--by', 'Diet'], message: 'Did you mean "diet"?' },
  {
    flags: ['--by', 'diet', '--subject', 'rat'],
    message: '--subject: the metadata has no column "rat"',
  },
  { flags: ['--formula', '~ diet + cage'], message: 'is collinear with' },
  { flags: ['--effort', '0'], message: 'above 0' },
  { flags: ['--example'], message: '--example brings its own table' },
  { flags: ['--figures', CLI], message: 'cannot be written' },
])('refuses $flags before it samples', ({ flags, message }) => {
  const out = join(folder, 'refused');
  const { status, stderr } = phibp('analyze', ...table, '--out', out, ...flags);
  expect([status, existsSync(out)]).toEqual([2, false]);
  expect(stderr).toContain(message);
});

it('needs a table, and does not replace a run unasked', () => {
  expect(phibp('analyze', '--out', run)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--example'),
  });
  expect(phibp('analyze', '--example', '--out', run)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--force'),
  });
});
