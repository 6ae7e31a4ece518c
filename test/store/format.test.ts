// test/fixtures/runs/format-1 was written by phibp 0.1.0 and format-2 by 0.2.0, from simulated
// tables. Never remake them: they stand for the runs that users already have.
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { readRun } from '../../src/node/run-folder.js';
import { runFiles } from '../../src/store/codec.js';
import { denseRow } from '../../src/table/sparse.js';
import { phibp, scratchFolder } from '../support/cli.js';
import { populationsOf } from '../../src/table/habitats.js';

const FIXTURE = join(import.meta.dirname, '../fixtures/runs/format-1');
const LAYERED = join(import.meta.dirname, '../fixtures/runs/format-2');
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

it('reads the curve and the habitats of format version 2', async () => {
  const run = await readRun(LAYERED);
  const column = (name) => run.draws.find((one) => one.name === name).chains;
  expect(run.counts.habitats.names).toHaveLength(2);
  expect(run.kept).toHaveLength(6);
  for (const { chain, draw, hyperparameters, logHabitatRates } of run.kept) {
    expect(hyperparameters.detection.kind).toBe('cell');
    expect(hyperparameters.detection.slope).toBe(column('detection_slope')[chain][draw]);
    expect(hyperparameters.habitatShape).toBe(column('habitat_shape')[chain][draw]);
    expect(logHabitatRates).toHaveLength(
      populationsOf(run.counts.cells, run.counts.habitats).habitat.length,
    );
  }
  const files = runFiles(run);
  for (const name of ['draws.csv', 'groups.tsv', 'detection.tsv']) {
    expect([...files[name]].join(''), name).toBe(readFileSync(join(LAYERED, name), 'utf8'));
  }
});

it.each([
  [1, FIXTURE],
  [2, LAYERED],
])(
  'extends a run of format version %i from its saved state, with its own model',
  async (version, fixture) => {
    const folder = join(scratch, `resumed-${version}`);
    cpSync(fixture, folder, { recursive: true });
    const before = await readRun(folder);
    const [first] = before.draws[0].chains;
    const { status, stderr } = phibp('resume', folder, '--draws', String(first.length + 5));
    expect(status, stderr).toBe(0);
    const after = await readRun(folder);
    expect(after.draws.map(({ name }) => name)).toEqual(before.draws.map(({ name }) => name));
    expect(after.draws[0].chains[0]).toHaveLength(first.length + 5);
    expect(after.draws[0].chains[0].subarray(0, first.length)).toEqual(first);
  },
);
