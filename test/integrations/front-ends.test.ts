// Installs each front end from the checkout, and runs its own tests against the built command.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, it } from 'vitest';
import { version } from '../../package.json';
import { CLI, scratchFolder } from '../support/cli.js';
import { ROOT } from '../support/markdown.js';
import { need } from '../support/needs.js';

const R_PACKAGES =
  'c("ape", "jsonlite", "phyloseq", "posterior", "processx", "SummarizedExperiment", "testthat", "utf8")';

const scratch = scratchFolder();
const site = join(scratch, 'site');
// QIIME 2 keeps a list of its plugins under XDG_CONFIG_HOME, or in a conda environment.
const env = {
  ...process.env,
  PHIBP_COMMAND: CLI,
  R_PROFILE_USER: join(scratch, 'profile.R'),
  PYTHONPATH: site,
  XDG_CONFIG_HOME: scratch,
  CONDA_PREFIX: undefined,
};

const attempt = (program: string, ...args: string[]) =>
  spawnSync(program, args, { cwd: scratch, env, encoding: 'utf8' });

function run(program: string, ...args: string[]) {
  const { status, stdout, stderr } = attempt(program, ...args);
  expect(status, stdout + stderr).toBe(0);
  return stdout;
}

it('the R package passes R CMD check', (context) => {
  const usable = attempt('Rscript', '-e', `sapply(${R_PACKAGES}, find.package)`).status === 0;
  need(context, usable, 'R or its packages are not installed (see .ci/run)');
  // The check reads a repository's index, to look for circular dependencies: give it an empty one.
  mkdirSync(join(scratch, 'src/contrib'), { recursive: true });
  writeFileSync(join(scratch, 'src/contrib/PACKAGES'), '');
  writeFileSync(env.R_PROFILE_USER, `options(repos = c(CRAN = "${pathToFileURL(scratch)}"))\n`);
  run('R', 'CMD', 'build', join(ROOT, 'integrations/r'));
  const log = run('R', 'CMD', 'check', '--no-manual', `phibp_${version}.tar.gz`);
  expect(log).toContain('Status: OK');
});

it('the QIIME 2 plugin installs, and passes its tests', (context) => {
  const trial =
    'import importlib.util as u; assert u.find_spec("q2cli") and u.find_spec("q2_types")';
  const python = ['python3', '/usr/bin/python3'].find((p) => attempt(p, '-c', trial).status === 0);
  need(context, python, 'QIIME 2 is not installed (see .ci/run)');
  // pip builds in the source folder.
  cpSync(join(ROOT, 'integrations/qiime2'), join(scratch, 'plugin'), { recursive: true });
  run(
    python,
    '-m',
    'pip',
    'install',
    '--no-index',
    '--no-build-isolation',
    '--target',
    site,
    './plugin',
  );
  expect(readFileSync(join(site, 'q2_phibp/__init__.py'), 'utf8')).toContain(`"${version}"`);
  run(python, '-m', 'unittest', 'discover', 'plugin/tests');
});
