import { spawnSync } from 'node:child_process';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { readRun } from '../../src/node/run-folder.js';
import { CLI, phibp, scratchFolder } from '../support/cli.js';
import { need } from '../support/needs.js';
import { TABLE } from '../fit/support.js';

const SNAKEFILE = join(import.meta.dirname, '../../docs/reference/workflow/Snakefile');
const scratch = scratchFolder();

function runWorkflow(draws) {
  const config = {
    ...{ table: 'my counts.tsv', out: 'my run', shards: 2, chains: 3, draws },
    options: '--backend cpu --warmup 30',
    phibp: `'${process.execPath}' '${CLI}'`,
  };
  writeFileSync(join(scratch, 'config.json'), JSON.stringify(config));
  const args = ['--snakefile', SNAKEFILE, '--configfile', 'config.json', '--cores', '1'];
  const { status, stderr } = spawnSync('snakemake', args, { cwd: scratch, encoding: 'utf8' });
  expect(status, stderr).toBe(0);
  return stderr;
}

it('runs shards, merges them, and extends them when more draws are asked for', async (context) => {
  need(context, spawnSync('snakemake', ['--version']).status === 0, 'snakemake is not installed');
  writeFileSync(join(scratch, 'my counts.tsv'), TABLE);

  runWorkflow(10);
  const first = await readRun(join(scratch, 'my run'));
  expect(first.chains.map(({ stream }) => stream)).toEqual([0, 1, 2, 3, 4, 5]);
  expect(new Set(first.draws[1].chains.map(String)).size).toBe(6);

  expect(runWorkflow(25).match(/Resuming 3 chains on the CPU after iteration 40/g)).toHaveLength(2);
  const { chains } = (await readRun(join(scratch, 'my run'))).draws[1];
  expect(chains[5]).toHaveLength(25);
  expect(chains.map((chain) => chain.slice(0, 10))).toEqual(first.draws[1].chains);

  const [fingerprint] = readdirSync(join(scratch, 'my run-shards'));
  const shard = join(scratch, 'my run-shards', fingerprint, '1');
  expect(phibp('merge', shard, shard, '--out', join(scratch, 'twice'))).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/repeats a chain/),
  });
});
