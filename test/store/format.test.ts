// test/fixtures/runs/format-1 was written by phibp 0.1.0 from a simulated table. Never remake it:
// it stands for the runs that users already have.
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { readRun } from '../../src/node/run-folder.js';
import { runFiles } from '../../src/store/codec.js';
import { denseRow } from '../../src/table/sparse.js';
import { phibp, scratchFolder } from '../support/cli.js';

const FIXTURE = join(import.meta.dirname, '../fixtures/runs/format-1');
const scratch = scratchFolder();

it('reads the data and the draws of format version 1', async () => {
  const run = await readRun(FIXTURE);
  const { table, metadata } = run.study;
  const species = table.featureIds.indexOf('sp4');
  expect(table.sampleIds).toEqual(['S1', 'S2', 'S3', 'S4']);
  expect([...denseRow(table.cells, species, 4)]).toEqual([27, 28, 4, 1]);
  expect([...denseRow(run.counts.cells, species, 2)]).toEqual([55, 5]);
  expect(table.taxonomy[species]).toBe('Bacteria; Phylum2');
  expect(metadata.columns).toContainEqual({ name: 'class', values: ['A', 'A', 'B', 'B'] });

  expect(run.kept).toHaveLength(10);
  const zeta = run.draws.find(({ name }) => name === 'zeta[2]');
  for (const { chain, draw, hyperparameters, logRates } of run.kept) {
    expect(hyperparameters.groups[1].zeta).toBe(zeta.chains[chain][draw]);
    expect(logRates).toHaveLength(10);
  }
  const files = runFiles(run);
  for (const name of ['draws.csv', 'summary.tsv', 'groups.tsv', 'chains.tsv', 'convergence.tsv']) {
    expect([...files[name]].join(''), name).toBe(readFileSync(join(FIXTURE, name), 'utf8'));
  }
});

it.each(['diversity', 'merge'])('phibp %s works on format version 1', (command) => {
  const { status, stderr } = phibp(command, FIXTURE, '--out', join(scratch, command));
  expect(status, stderr).toBe(0);
});

it('extends a run of format version 1 from its saved state', async () => {
  const folder = join(scratch, 'resumed');
  cpSync(FIXTURE, folder, { recursive: true });
  const [before] = (await readRun(folder)).draws[0].chains;
  const { status, stderr } = phibp('resume', folder, '--draws', String(before.length + 5));
  expect(status, stderr).toBe(0);
  const [after] = (await readRun(folder)).draws[0].chains;
  expect(after).toHaveLength(before.length + 5);
  expect(after.subarray(0, before.length)).toEqual(before);
});
