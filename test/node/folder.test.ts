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
import { beforeEach, describe, expect, it, vi } from 'vitest';
import { InputError } from '../../src/common/errors.js';
import { fitToFolder, readRun, resumeFolder, writeRun } from '../../src/node/run-folder.js';
import { fit } from '../../src/fit/fit.js';
import { scratchFolder } from '../support/cli.js';
import { readRecords } from '../support/shared.js';
import { outcome, smallStudy } from '../fit/support.js';
import { resetToy, toy } from '../fit/toy.js';

vi.mock('../../src/fit/samplers.js', () => import('../fit/toy.js'));

/** File-system calls that change a folder fail from the `failFrom`-th on, as if the process had died. */
const disk = vi.hoisted(() => ({ calls: 0, failFrom: Infinity }));
vi.mock('node:fs/promises', async (original) => {
  const fs = await original();
  const mortal =
    (call) =>
    async (path, ...rest) => {
      if (!path.includes('.lock-') && ++disk.calls >= disk.failFrom) throw new Error('killed');
      return call(path, ...rest);
    };
  return { ...fs, rename: mortal(fs.rename), rm: mortal(fs.rm) };
});

const FIT_FILES = [
  ...['run.json', 'study.bin', 'posterior.bin', 'state.bin', 'draws.csv'],
  ...['groups.tsv', 'summary.tsv', 'chains.tsv', 'convergence.tsv'],
];

const scratch = scratchFolder();
const study = await smallStudy();
const options = { backend: 'cpu', draws: 20, groupBy: 'site' };
const run = await fit(study, options);

let folders = 0;
const newFolder = () => join(scratch, `run-${++folders}`);

async function savedRun() {
  const folder = newFolder();
  await writeRun(folder, run);
  return folder;
}

function contents(folder) {
  const names = readdirSync(folder);
  return Object.fromEntries(names.map((name) => [name, readFileSync(join(folder, name))]));
}

beforeEach(() => {
  resetToy();
  Object.assign(disk, { calls: 0, failFrom: Infinity });
});

describe('a run directory', () => {
  it('gives back exactly the run that was written', async () => {
    const folder = await savedRun();
    expect(await readRun(folder)).toEqual(run);
    expect(readdirSync(folder).sort()).toEqual([...FIT_FILES].sort());
  });

  it('keeps diagnostics that could not be computed', async () => {
    const short = await fit(study, { ...options, draws: 1 });
    const folder = newFolder();
    await writeRun(folder, short);
    expect((await readRun(folder)).summary[0].rhat).toBeNaN();
    expect(readRecords(join(folder, 'summary.tsv'))[0].rhat).toBe('NA');
  });

  it('has the documented tables', async () => {
    const folder = await savedRun();
    expect(readFileSync(join(folder, 'groups.tsv'), 'utf8')).toBe(
      "index\tgroup\tsamples\texposure\treads\tspecies\n1\t'=north\t2\t2\t132\t5\n2\tsouth\t1\t1\t53\t3\n",
    );
    const lines = readFileSync(join(folder, 'draws.csv'), 'utf8').trimEnd().split('\n');
    expect(lines[0]).toBe(
      '.chain,.iteration,.draw,alpha0,theta0,alpha[1],alpha[2],theta[1],theta[2],zeta[1],zeta[2]',
    );
    expect(lines).toHaveLength(81);
    const [chain, iteration, draw, alpha0] = lines[23].split(',').map(Number);
    expect([chain, iteration, draw]).toEqual([2, 3, 23]);
    expect(alpha0).toBeCloseTo(run.draws[0].chains[1][2], 6);
    expect(Object.keys(readRecords(join(folder, 'summary.tsv'))[0]).join(' ')).toBe(
      'parameter group mean sd q2.5 q50 q97.5 mcse rhat ess_bulk ess_tail',
    );
    expect(JSON.parse(readFileSync(join(folder, 'run.json'), 'utf8'))).toMatchObject({
      formatVersion: 2,
      options: { model: 'flexible', groupBy: 'site', draws: 20 },
      input: { sha256: study.source.sha256 },
      backend: 'cpu',
      converged: false,
      seconds: run.seconds,
      warnings: expect.arrayContaining(run.warnings),
    });
  });

  it.each(['', 'my run/'])('opens as a zip with its files under "%s"', async (prefix) => {
    const files = Object.entries(contents(await savedRun()));
    const path = `${newFolder()}.zip`;
    writeFileSync(path, zipSync(Object.fromEntries(files.map(([n, b]) => [prefix + n, b]))));
    expect(await readRun(path)).toEqual(run);
  });

  const flip = (at) => (bytes) => bytes.map((b, i) => (i === at(bytes.length) ? b ^ 0x80 : b));
  it.each([
    ['posterior.bin', flip((size) => size - 1), /posterior.bin is damaged/],
    ['posterior.bin', flip(() => 40), /posterior.bin is damaged/],
    ['study.bin', (bytes) => bytes.subarray(0, -4), /study.bin is damaged/],
    ['study.bin', () => '', /study.bin is damaged/],
    ['run.json', () => 'null', /run.json is damaged/],
    ['run.json', () => '{"formatVersion": 99}', /version 99.*newer phibp/],
  ])('is refused when %s is spoilt (%#)', async (name, spoil, message) => {
    const folder = await savedRun();
    writeFileSync(join(folder, name), spoil(readFileSync(join(folder, name))));
    await expect(readRun(folder)).rejects.toThrow(message);
    await expect(readRun(folder)).rejects.toThrow(InputError);
  });

  it('says what is wrong with a path that is no run', async () => {
    const folder = await savedRun();
    await expect(readRun(newFolder())).rejects.toThrow(/does not exist/);
    await expect(readRun(join(folder, 'summary.tsv'))).rejects.toThrow(/neither a run folder/);
    await expect(writeRun(join(folder, 'summary.tsv'), run)).rejects.toThrow(/it is a file/);
    await expect(resumeFolder(scratch)).rejects.toThrow(/holds no run to resume/);
    rmSync(join(folder, 'posterior.bin'));
    await expect(readRun(folder)).rejects.toThrow(/has no posterior.bin/);
  });
});

describe('replacing a run', () => {
  it('needs force', async () => {
    const folder = await savedRun();
    const before = contents(folder);
    await expect(fitToFolder(study, folder, options)).rejects.toThrow(/--force/);
    expect(contents(folder)).toEqual(before);
  });

  it("removes results of the old draws, and leaves the user's files", async () => {
    const folder = await savedRun();
    for (const name of ['report.html', 'notes.txt']) writeFileSync(join(folder, name), 'old');
    await fitToFolder(study, folder, { ...options, seed: 2, force: true });
    expect(readdirSync(folder).sort()).toEqual([...FIT_FILES, 'notes.txt'].sort());
    expect((await readRun(folder)).settings.seed).toBe(2);
  });

  it.each(['run.json', 'summary.tsv', 'abundance.tsv'])(
    "never touches another program's %s",
    async (name) => {
      const folder = newFolder();
      mkdirSync(folder);
      writeFileSync(join(folder, name), '{"formatVersion": 1}');
      const before = contents(folder);
      await expect(writeRun(folder, run, { force: true })).rejects.toThrow(/is not a run/);
      expect(contents(folder)).toEqual(before);
    },
  );

  it('loses nothing, and leaves nothing, when the options are wrong', async () => {
    const wrong = { ...options, groupBy: 'absent', force: true };
    const [old, fresh] = [await savedRun(), newFolder()];
    const before = contents(old);
    await expect(fitToFolder(study, old, wrong)).rejects.toThrow(InputError);
    await expect(fitToFolder(study, fresh, wrong)).rejects.toThrow(InputError);
    expect(contents(old)).toEqual(before);
    expect(existsSync(fresh)).toBe(false);
  });

  it('leaves no unfinished run when the sampler refuses the table', async () => {
    const folder = newFolder();
    toy.beforeStep = () => {
      throw new InputError('too many reads');
    };
    await expect(fitToFolder(study, folder, options)).rejects.toThrow(/too many reads/);
    expect(existsSync(folder)).toBe(false);
  });

  it('keeps the old run whole when the new fit fails', async () => {
    const folder = await savedRun();
    toy.beforeStep = () => expect.unreachable('the sampler broke');
    await expect(fitToFolder(study, folder, { ...options, force: true })).rejects.toThrow(/broke/);
    expect(await readRun(folder)).toEqual(run);
  });
});

it.each([
  ['an extension keeps', (folder) => resumeFolder(folder, { draws: 30, checkpointEvery: 0 }), true],
  [
    'a fit of other groups removes',
    (folder) => fitToFolder(study, folder, { ...options, groupBy: undefined, force: true }),
    false,
  ],
])('stopped and resumed, %s the questions asked of the run', async (_, start, kept) => {
  const folder = await savedRun();
  for (const name of ['analysis.json', 'report.html']) writeFileSync(join(folder, name), '{}');
  let steps = 0;
  toy.beforeStep = () => ++steps > 3 && expect.unreachable('stopped');
  await expect(start(folder)).rejects.toThrow(/stopped/);
  expect(existsSync(join(folder, 'checkpoint.bin'))).toBe(true);
  resetToy();
  await resumeFolder(folder);
  expect(existsSync(join(folder, 'analysis.json'))).toBe(kept);
  expect(existsSync(join(folder, 'report.html'))).toBe(false);
});

it('never shows a mixed run, and resumes, whichever change to the folder is the last', async () => {
  const original = await savedRun();
  const longer = await fit(study, { ...options, draws: 30 });
  let deaths = 0;
  for (let finished = false; !finished; deaths++) {
    const folder = newFolder();
    cpSync(original, folder, { recursive: true });
    Object.assign(disk, { calls: 0, failFrom: deaths + 1 });
    finished = await resumeFolder(folder, { draws: 30 }).then(Boolean, () => false);
    disk.failFrom = Infinity;

    if (existsSync(join(folder, 'run.json'))) {
      const { draws } = await readRun(folder);
      const rows = readFileSync(join(folder, 'draws.csv'), 'utf8').split('\n').length - 2;
      expect(draws).toEqual(rows === 80 ? run.draws : longer.draws);
    } else {
      await expect(readRun(folder)).rejects.toThrow(/not finished/);
    }
    await resumeFolder(folder, { draws: 30 });
    expect(outcome(await readRun(folder))).toEqual(outcome(longer));
    expect(readdirSync(folder).sort()).toEqual([...FIT_FILES].sort());
  }
  expect(deaths).toBeGreaterThan(2 * FIT_FILES.length);
});
