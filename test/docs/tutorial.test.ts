// The tutorial's table is not ours to ship, so its commands run on a small one under the same names.
import { spawnSync } from 'node:child_process';
import { existsSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { BRIEFLY, numbered, writeStudy } from '../report/support.js';
import { CLI, scratchFolder } from '../support/cli.js';
import { fences } from '../support/markdown.js';

const cwd = scratchFolder();

const ON_CPU = ['--backend', 'cpu', '--draws', '12'];
const CHEAPLY: Record<string, string[]> = { analyze: BRIEFLY, compare: ON_CPU, report: ON_CPU };

const wordsOf = (line: string) =>
  Array.from(line.matchAll(/'([^']*)'|\S+/g), ([word, quoted]) => quoted ?? word);

it('the commands of the tutorial run, in order', async () => {
  const metadata = {
    BodySite: (i: number) => ['gut', 'tongue'][i % 2],
    Subject: (i: number) => `p${i >> 2}`,
  };
  const design = { samples: numbered(8), metadata, species: 20 };
  const [table, , samples] = await writeStudy(cwd, 'study', design);
  // Formats are recognised by content, not by name.
  renameSync(table, join(cwd, 'table.qza'));
  renameSync(samples, join(cwd, 'sample-metadata.tsv'));
  const lines = fences('docs/guide/tutorial.md')
    .filter(({ language }) => language === 'text')
    .flatMap(({ code }) => code.trim().split('\n'));
  for (const line of lines) {
    const [, command, ...words] = wordsOf(line);
    const args = [CLI, command, ...words, ...(CHEAPLY[command] ?? [])];
    const { status, stderr } = spawnSync(process.execPath, args, { cwd, encoding: 'utf8' });
    expect(status, `${line}\n${stderr}`).toBe(0);
  }
  const promised = [
    'run/report.html',
    'by-subject/comparison.tsv',
    'run/effects-discoveries.tsv',
    'figures/pcoa.svg',
  ];
  expect(promised.filter((path) => !existsSync(join(cwd, path)))).toEqual([]);
});
