// Installs the package outside the checkout, in the two ways that users get it.
import { execFileSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, describe, expect, it } from 'vitest';
import { name, version } from '../../package.json';
import { scratchFolder } from '../support/cli.js';
import { ROOT } from '../support/markdown.js';

const TSC = createRequire(import.meta.url).resolve('typescript/bin/tsc');
const scratch = scratchFolder();

function run(cwd: string, program: string, ...args: string[]) {
  try {
    return execFileSync(program, args, { cwd, encoding: 'utf8', stdio: 'pipe' });
  } catch (cause) {
    const { stdout, stderr } = cause as { stdout: string; stderr: string };
    throw new Error(`${program} ${args.join(' ')}\n${stdout}${stderr}`, { cause });
  }
}

const SOURCES = {
  tarball() {
    run(ROOT, 'npm', 'pack', '--pack-destination', scratch);
    return join(scratch, `${name}-${version}.tgz`);
  },
  // This installs the last commit, without any changes made since.
  git: () => `git+${pathToFileURL(ROOT).href}#${run(ROOT, 'git', 'rev-parse', 'HEAD').trim()}`,
};

describe.each(['tarball', 'git'] as const)('installed from %s', (source) => {
  const project = join(scratch, source);
  const tsc = (...args: string[]) => run(project, process.execPath, TSC, '--strict', ...args);

  beforeAll(() => {
    mkdirSync(project);
    writeFileSync(join(project, 'package.json'), '{ "private": true }');
    run(project, 'npm', 'install', '--prefer-offline', '--no-audit', SOURCES[source]());
  });

  it('has the app, the shaders and the manual', () => {
    for (const file of [
      'dist/app/index.html',
      'shaders/random/random.wgsl',
      'docs/reference/api.md',
    ]) {
      expect(existsSync(join(project, 'node_modules', name, file)), file).toBe(true);
    }
  });

  it('analyses a table on the GPU back end', () => {
    const phibp = (line: string) => run(project, 'node_modules/.bin/phibp', ...line.split(' '));
    phibp('simulate --groups 3 --species 60 --out table.tsv');
    phibp('analyze table.tsv --out run --backend gpu --chains 4 --warmup 40 --draws 20');
    const read = (file: string) => readFileSync(join(project, 'run', file), 'utf8');
    expect(JSON.parse(read('run.json')).backend).toBe('gpu');
    expect(read('report.html')).toContain('<svg');
  });

  it('compiles a TypeScript program, which fits and then exits by itself', () => {
    copyFileSync(join(import.meta.dirname, 'program.mts'), join(project, 'program.mts'));
    tsc('--module', 'nodenext', '--target', 'es2022', 'program.mts');
    const printed = run(project, process.execPath, 'program.mjs');
    expect(JSON.parse(printed)).toEqual({ backend: 'gpu', draws: 10 });
  });

  it('gives a bundler the types of the browser entry', () => {
    writeFileSync(
      join(project, 'page.ts'),
      `export { fit } from 'phibp';\n// @ts-expect-error\nexport { readRun } from 'phibp';\n`,
    );
    expect(tsc('--module', 'preserve', '--target', 'es2022', '--noEmit', 'page.ts')).toBe('');
  });
});
