// Runs each page's sh, js, r and python examples in order. Every page starts from a copy of the
// practice study, which the page on installing makes and fits once.
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { CLI, scratchFolder } from '../support/cli.js';
import { fences, PAGES, ROOT } from '../support/markdown.js';
import { need } from '../support/needs.js';

const PRACTICE = 'docs/guide/install.md';
/** recipes.test.ts runs these, and checks what they compute. */
const RECIPES = 'docs/reference/r-and-python.md';

/** On so small a study, compiling kernels would be half of the work. */
const LAUNCHER = `#!/bin/sh
case $1 in analyze|fit|diversity|compare|abundance|backtest) set -- "$@" --backend cpu; esac
exec "${process.execPath}" "${CLI}" "$@"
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
    trial: ['-e', 'find.package("posterior")'],
  },
  python: { programs: ['python3', '/usr/bin/python3'], trial: ['-c', 'import pandas'] },
};

const scratch = scratchFolder();
const bin = join(scratch, 'node_modules', '.bin');

function run(program: string, { language, code }: { language: string; code: string }, cwd: string) {
  const script = join(scratch, `example.${language}`);
  writeFileSync(script, language === 'sh' ? `set -euo pipefail\n${code}` : code);
  const env = { ...process.env, PATH: bin + delimiter + process.env.PATH };
  const options = { cwd, env, encoding: 'utf8', timeout: 240_000 } as const;
  const { status, stderr } = spawnSync(program, [script], options);
  expect(status, `${code}\n${stderr}`).toBe(0);
}

function practiceStudy() {
  const folder = join(scratch, PRACTICE);
  if (existsSync(join(folder, 'run', 'report.html'))) return folder;
  mkdirSync(folder, { recursive: true });
  for (const example of fences(PRACTICE)) run('bash', example, folder);
  return folder;
}

beforeAll(() => {
  mkdirSync(bin, { recursive: true });
  writeFileSync(join(scratch, 'package.json'), '{ "type": "module" }');
  symlinkSync(ROOT, join(scratch, 'node_modules', 'phibp'));
  writeFileSync(join(bin, 'phibp'), LAUNCHER, { mode: 0o755 });
});

const pages = PAGES.map((page) => ({
  page,
  examples: fences(page).filter(({ language }) => language in LANGUAGES),
})).filter(({ page, examples }) => ![PRACTICE, RECIPES].includes(page) && examples.length > 0);

it.for(pages)('the examples of $page run', ({ page, examples }, context) => {
  const cwd = join(scratch, page);
  need(context, succeeds('bash', LANGUAGES.sh.trial), 'bash is not installed');
  cpSync(practiceStudy(), cwd, { recursive: true });
  for (const example of examples) {
    const { programs, trial } = LANGUAGES[example.language];
    const program = programs.find((candidate) => succeeds(candidate, trial));
    need(context, program, `${example.language} or its packages are not installed (see .ci/run)`);
    run(program, example, cwd);
  }
});
