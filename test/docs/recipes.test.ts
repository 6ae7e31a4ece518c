// The recipes that join results to the metadata, on names and an order that would trip them.
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it, type TestContext } from 'vitest';
import { writeResults } from '../../src/cli/results.js';
import { compare } from '../../src/comparison/compare.js';
import type { Comparison } from '../../src/comparison/types.js';
import { diversity } from '../../src/posterior/diversity.js';
import { diversityFiles } from '../../src/posterior/files.js';
import { runOf, VEGAN } from '../posterior/runs.js';
import { scratchFolder } from '../support/cli.js';
import { fences } from '../support/markdown.js';
import { need } from '../support/needs.js';

const NAMES = {
  numbers: ['2538.1001130', '2538.100113', '007', '7', '1e3', '1000', '2538.1000', '0.10'],
  words: ['NA', '=1+1', 'a b', '-80C', 'TRUE', "it's", '#5', '@failed'],
};
const CLASSES = [...'aaabbbba'];
const SHUFFLED = [4, 0, 6, 7, 3, 1, 5, 2];

const scratch = scratchFolder();
const comparisons = new Map<string, Comparison>();

beforeAll(async () => {
  // The last sample has failed.
  const counts = VEGAN.counts.map((row, l) => [...row.map((n) => 5 * n), Number(l === 0)]);
  for (const [kind, sampleIds] of Object.entries(NAMES)) {
    const run = await runOf({ counts, sampleIds, metadata: { class: CLASSES } });
    const result = await diversity(run, { backend: 'cpu', draws: 3 });
    expect(result.failed).toHaveLength(1);
    await writeResults(join(scratch, kind, 'run'), diversityFiles(result));
    const rows = SHUFFLED.map((i) => `${sampleIds[i]}\t${CLASSES[i]}\n`);
    writeFileSync(
      join(scratch, kind, 'counts-samples.tsv'),
      ['id\tclass\n99\tb\n', ...rows].join(''),
    );
    comparisons.set(kind, await compare(run, { by: 'class', formula: 'class', diversity: result }));
  }
});

/** Runs the page's first example in a language, and gives the numbers that `ending` prints. */
function printed(context: TestContext, kind: string, language: 'r' | 'python', ending: string) {
  const [programs, flag, trial] = {
    r: [['Rscript'], '-e', 'find.package("vegan")'] as const,
    python: [
      ['python3', '/usr/bin/python3'],
      '-c',
      'import importlib.util as u; assert u.find_spec("pandas")',
    ] as const,
  }[language];
  const program = programs.find((name) => spawnSync(name, [flag, trial]).status === 0);
  need(context, program, `${language} or its packages are not installed (see .ci/run)`);
  const { code } = fences('docs/reference/r-and-python.md').find(
    (fence) => fence.language === language,
  );
  const cwd = join(scratch, kind);
  writeFileSync(join(cwd, 'recipe'), code + ending);
  const { status, stdout, stderr } = spawnSync(program, ['recipe'], { cwd, encoding: 'utf8' });
  expect(status, stderr).toBe(0);
  return stdout.trim().split('\n').at(-1).split(' ').map(Number);
}

const near = (...values: number[]) => values.map((value) => expect.closeTo(value, 5));

it.for(Object.keys(NAMES))('R gets the figures of compare, with %s for names', (kind, context) => {
  const { rows, terms } = comparisons.get(kind);
  const ending = 'cat(mean(samples$shannon[samples$class == "a"]), permanova$R2[1])';
  const { r_squared } = terms.rows.find(({ measure }) => measure === 'bray_curtis');
  expect(printed(context, kind, 'r', ending)).toEqual(near(rows[0].mean, r_squared));
});

it.for(Object.keys(NAMES))('Python gets them too, with %s for names', (kind, context) => {
  const { rows } = comparisons.get(kind);
  const ending = `a = (samples["class"] == "a").to_numpy()
print(samples["shannon"][a].mean(), distances.to_numpy()[a][:, ~a].mean())`;
  const between = rows.find(({ quantity }) => quantity === 'between');
  expect(printed(context, kind, 'python', ending)).toEqual(near(rows[0].mean, between.mean));
});
