import { join } from 'node:path';
import { expect, it } from 'vitest';
import {
  compareWithReference,
  readReference,
  WITHOUT_LAYERS,
} from '../../../bench/support/reference-posterior.js';
import { readRun } from '../../../src/node/run-folder.js';
import { phibp, scratchFolder } from '../../support/cli.js';
import { requireGpu } from '../../support/gpu.js';
import { sharedFile } from '../../support/shared.js';

const folder = scratchFolder();

// `npm run study -- reference` runs every setting on either back end, and the larger tables.
it.for([
  ['gpu', '--model flexible'],
  ['gpu', '--model gg'],
  ['gpu', '--model gamma'],
  ['gpu', '--model gg --zeta 1 --exposure 100'],
  ['gpu', '--model gamma --zeta 1 --exposure 100'],
  ['cpu', '--model flexible'],
])('Dorado on the %s matches its reference for %s', async ([backend, flags], context) => {
  if (backend === 'gpu') await requireGpu(context);
  const rows = readReference(sharedFile(context, 'reference/dorado-posterior.tsv')).get(flags);
  const table = sharedFile(context, 'data/dorado.tsv');
  const out = join(folder, backend + flags);
  const { status, stderr } = phibp(
    'fit',
    table,
    '--out',
    out,
    '--backend',
    backend,
    ...`${flags} ${WITHOUT_LAYERS}`.split(' '),
  );
  expect(status, stderr).toBe(0);

  const run = await readRun(out);
  expect(run.converged).toBe(true);
  expect(rows).toHaveLength(run.draws.length);
  for (const { parameter, group, meanGap, sdRatio } of compareWithReference(run, rows)) {
    expect(meanGap, `${parameter} ${group}`).toBeLessThan(0.25);
    expect(Math.abs(sdRatio - 1), `${parameter} ${group}`).toBeLessThan(0.2);
  }
});
