import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { scratchFolder } from '../support/cli.js';
import { succeed } from '../fit/support.js';

const scratch = scratchFolder();

it('leaves no result of any command behind when a run is replaced', () => {
  const [table, samples, run] = ['counts.tsv', 'samples.tsv', 'run'].map((n) => join(scratch, n));
  writeFileSync(table, 'id\tA\tB\tC\tD\nx\t120\t4\t0\t9\ny\t3\t0\t45\t1\nz\t1\t1\t7\t0\n');
  writeFileSync(samples, 'id\tsite\nA\tnorth\nB\tnorth\nC\tsouth\nD\tsouth\n');
  const onCpu = ['--backend', 'cpu'];
  const fit = ['fit', table, '--metadata', samples, '--out', run, '--warmup', '30', '--draws', '5'];

  succeed(...fit, ...onCpu);
  const fresh = readdirSync(run);
  succeed('diversity', run, '--save-draws', ...onCpu);
  succeed('abundance', run, '--clusters', ...onCpu);
  succeed('compare', run, '--by', 'site', ...onCpu);
  succeed('predict', run);
  succeed('evaluate', run, '--test', table);
  expect(readdirSync(run).length).toBeGreaterThan(fresh.length + 10);

  succeed(...fit, ...onCpu, '--force');
  expect(readdirSync(run)).toEqual(fresh);
});
