// Runs each page's sh, js, r and python examples in order, in a folder that starts empty.
import { spawnSync } from 'node:child_process';
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { CLI, scratchFolder } from '../support/cli.js';
import { fences, PAGES, ROOT } from '../support/markdown.js';
import { need } from '../support/needs.js';

/** Installing is checked in test/install; here npm and git do nothing, and npx runs what is built. */
const SHELL_PRELUDE = `set -euo pipefail
npm() { :; }
git() { if [ "$1" = clone ]; then mkdir -p phibp; fi; }
npx() { "$@"; }
`;

const trials = new Map<string, boolean>();

/** Tried once, since R and Python are slow to start. */
function succeeds(program: string, args: string[]) {
  if (!trials.has(program)) trials.set(program, spawnSync(program, args).status === 0);
  return trials.get(program);
}

/** For each language, the programs that may run it, and a trial that a usable one passes. */
const LANGUAGES: Record<string, { programs: string[]; trial: string[] }> = {
  sh: { programs: ['bash'], trial: ['-c', ':'] },
  js: { programs: [process.execPath], trial: ['--version'] },
  r: {
    programs: ['Rscript'],
    trial: ['-e', 'sapply(c("posterior", "jsonlite", "vegan"), find.package)'],
  },
  python: { programs: ['python3', '/usr/bin/python3'], trial: ['-c', 'import pandas'] },
};

const scratch = scratchFolder();
const bin = join(scratch, 'node_modules', '.bin');

beforeAll(() => {
  mkdirSync(bin, { recursive: true });
  writeFileSync(join(scratch, 'package.json'), '{ "type": "module" }');
  symlinkSync(ROOT, join(scratch, 'node_modules', 'phibp'));
  const launcher = `#!/bin/sh\nexec "${process.execPath}" "${CLI}" "$@"\n`;
  writeFileSync(join(bin, 'phibp'), launcher, { mode: 0o755 });
});

const pages = PAGES.map((page) => ({
  page,
  examples: fences(page).filter(({ language }) => language in LANGUAGES),
})).filter(({ examples }) => examples.length > 0);

it.for(pages)('the examples of $page run', ({ page, examples }, context) => {
  const cwd = join(scratch, page);
  mkdirSync(cwd, { recursive: true });
  for (const { language, code } of examples) {
    const { programs, trial } = LANGUAGES[language];
    const program = programs.find((candidate) => succeeds(candidate, trial));
    need(context, program, `${language} or its packages are not installed (see .ci/run)`);
    if (/^\s*snakemake /m.test(code)) {
      need(context, succeeds('snakemake', ['--version']), 'snakemake is not installed');
    }
    const script = join(scratch, `example.${language}`);
    writeFileSync(script, language === 'sh' ? SHELL_PRELUDE + code : code);
    const env = { ...process.env, PATH: bin + delimiter + process.env.PATH };
    const options = { cwd, env, encoding: 'utf8', timeout: 240_000 } as const;
    const { status, stderr } = spawnSync(program, [script], options);
    expect(status, `${code}\n${stderr}`).toBe(0);
  }
});
