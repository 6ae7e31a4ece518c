import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it, onTestFinished } from 'vitest';
import { readRun } from '../../src/node/run-folder.js';
import { readCheckpoint } from '../../src/node/run-reader.js';
import { CLI, phibp, scratchFolder } from '../support/cli.js';
import { outcome, succeed, TABLE } from './support.js';

const scratch = scratchFolder();
const at = (name) => join(scratch, name);
const table = at('counts.tsv');
writeFileSync(table, TABLE);

const ON_CPU = ['--backend', 'cpu', '--threads', '1'];
const OFTEN = ['--checkpoint-every', '0'];
const WARMUP = ['--warmup', '60'];
const fitting = (out, draws = 20) => [
  'fit',
  table,
  '--out',
  at(out),
  ...ON_CPU,
  ...WARMUP,
  '--draws',
  `${draws}`,
];
/** So long that the test always strikes first. */
const ENDLESS = 100_000;

const savedIteration = async (out) => (await readCheckpoint(at(out)))?.iteration ?? -1;

/** Starts the command, and waits until it has saved a checkpoint at or after an iteration. */
async function startUntil(args, out, iteration) {
  const target = Math.max(iteration, (await savedIteration(out)) + 1);
  const child = spawn(process.execPath, [CLI, ...args, ...OFTEN]);
  onTestFinished(() => void child.kill('SIGKILL'));
  let stderr = '';
  child.stderr.on('data', (piece) => (stderr += piece));
  const ended = once(child, 'close').then(([status]) => ({ status, stderr }));
  while ((await savedIteration(out)) < target) {
    expect(child.exitCode, stderr).toBeNull();
    await sleep(10);
  }
  return { child, ended };
}

async function expectUnbroken(out, draws) {
  const unbroken = `${out}-unbroken`;
  succeed(...fitting(unbroken, draws));
  expect(outcome(await readRun(at(out)))).toEqual(outcome(await readRun(at(unbroken))));
  expect(readdirSync(at(out)).sort()).toEqual(readdirSync(at(unbroken)).sort());
}

describe('a run that is cut off', () => {
  it('has the same draws after SIGKILL and Ctrl-C, in warm-up and after it', async () => {
    const resuming = ['resume', at('broken'), '--threads', '1'];
    const blows = [
      [fitting('broken', ENDLESS), 0, 'SIGKILL'],
      [resuming, 20, 'SIGINT'],
      [resuming, 40, 'SIGKILL'],
      [resuming, 70, 'SIGKILL'],
      [resuming, 80, 'SIGTERM'],
    ];
    for (const [args, iteration, signal] of blows) {
      const { child, ended } = await startUntil(args, 'broken', iteration);
      child.kill(signal);
      const { status, stderr } = await ended;
      expect(status).toBe(signal === 'SIGKILL' ? null : 1);
      if (signal !== 'SIGKILL') expect(stderr).toContain(`phibp resume ${at('broken')}`);
    }
    expect(phibp(...fitting('broken'))).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/unfinished run.*phibp resume/),
    });
    const draws = (await readCheckpoint(at('broken'))).rows.length + 10;
    succeed(...resuming, '--draws', `${draws}`);
    await expectUnbroken('broken', draws);
  });

  it('lets no second process write, even while the first is suspended', async () => {
    const { child, ended } = await startUntil(fitting('shared', ENDLESS), 'shared', 1);
    child.kill('SIGSTOP');
    for (const rival of [
      ['resume', at('shared')],
      [...fitting('shared'), '--force'],
    ]) {
      expect(phibp(...rival, '--draws', '500')).toMatchObject({
        status: 2,
        stderr: expect.stringMatching(/another phibp/),
      });
    }
    child.kill('SIGCONT');
    child.kill('SIGINT');
    expect((await ended).stderr).toMatch(/Interrupted/);
  });

  it('keeps its last checkpoint whole when the disk is full', async () => {
    succeed(...fitting('full'));
    writeFileSync(at('full/report.html'), 'of 20 draws');
    expect(succeed('resume', at('full')).stderr).toMatch(/already finished/);
    const files = readdirSync(at('full'));
    const bytes = ['study', 'posterior', 'state'].map(
      (name) => statSync(at(`full/${name}.bin`)).size,
    );

    // A limit on the size of files, in blocks of 512 bytes, fails a write half-way as a full disk does.
    const blocks = Math.ceil((bytes[0] + bytes[1] + bytes[2]) / 512) + 20;
    const command = [process.execPath, CLI, 'resume', at('full'), '--draws', '150', ...OFTEN];
    const cramped = spawnSync('sh', ['-c', `ulimit -f ${blocks}; exec "$@"`, 'sh', ...command]);
    expect([cramped.status, `${cramped.stderr}`]).toEqual([1, expect.stringMatching(/no room/)]);
    expect(readdirSync(at('full')).sort()).toEqual([...files, 'checkpoint.bin'].sort());
    expect((await readCheckpoint(at('full'))).rows.length).toBeGreaterThan(20);
    expect((await readRun(at('full'))).settings.draws).toBe(20);

    expect(succeed('resume', at('full')).stderr).toMatch(/Removed results .*report.html/);
    await expectUnbroken('full', 150);
  });
});

describe('phibp fit', () => {
  it('records its options, and warns on standard error with exit code 0', () => {
    const flags = '--model gg --zeta 2 --exposure 100 --chains 6 --superchains 3 --thin 2 --seed 9';
    const priors = ['--prior', 'theta=-1,2', '--prior', 'alpha0=0.5,0.25'];
    const { stdout, stderr } = succeed(...fitting('flags'), ...flags.split(' '), ...priors);
    expect(JSON.parse(readFileSync(at('flags/run.json'), 'utf8')).options).toMatchObject({
      ...{ model: 'gg', zeta: 2, exposure: 100, chains: 6, superchains: 3, thin: 2, seed: 9 },
      priors: { theta: { mean: -1, sd: 2 }, alpha0: { mean: 0.5, sd: 0.25 } },
    });
    expect(stderr).toMatch(/Memory needed: about \d+ MB[^]*warning: The chains have not converged/);
    expect(stdout).toMatch(/5 species in 3 samples[^]*NOT converged[^]*phibp resume/);
  });

  it.each([
    ['one group', 'id\tA\nx\t12\ny\t3\nz\t1\n'],
    ['one species', 'id\tA\tB\nx\t12\t40\n'],
    ['a group with one read', 'id\tA\tB\nx\t12\t0\ny\t3\t1\nz\t1\t0\n'],
    ['one read in all', 'id\tA\nx\t1\n'],
  ])('fits %s', async (name, text) => {
    writeFileSync(at(`${name}.tsv`), text);
    succeed('fit', at(`${name}.tsv`), '--out', at(name), ...ON_CPU);
    expect(await readRun(at(name))).toMatchObject({ converged: true });
  });

  it.each([
    ['--prior beta=0,1', /The names are alpha0/],
    ['--prior theta=0,0', /above 0/],
    ['--shard 0/2', /I from 1 to N/],
    ['--zeta none', /"learn" or a number/],
    ['--group-by site', /site/],
    ['--max-memory 1M', /needs about/],
    ['--chain 4', /unknown option/],
  ])('refuses %s, and leaves no folder', (flags, message) => {
    expect(phibp(...fitting('refused'), ...flags.split(' '))).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(message),
    });
    expect(existsSync(at('refused'))).toBe(false);
  });
});
