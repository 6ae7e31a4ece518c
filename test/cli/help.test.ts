import { accessSync, constants } from 'node:fs';
import { expect, it } from 'vitest';
import { dependencies, devDependencies, optionalDependencies } from '../../package.json';
import { CLI, phibp } from '../support/cli.js';
import { phibpWithout } from '../support/modules.js';

const libraries = Object.keys({ ...dependencies, ...devDependencies, ...optionalDependencies });

it('starts --help without Dawn, HDF5, the plots or any library but the option parser', () => {
  const others = libraries.filter((name) => name !== 'commander');
  expect(others).toEqual(expect.arrayContaining(['webgpu', 'h5wasm', '@observablehq/plot']));
  const { status, stdout, stderr } = phibpWithout(others, '--help');
  expect(stderr).toBe('');
  expect(stdout).toContain('Usage: phibp');
  expect(status).toBe(0);
});

it('would notice a library that --help loads', () => {
  expect(phibpWithout(['commander'], '--help').stderr).toContain('commander cannot be loaded');
  expect(phibpWithout(['zod'], 'inspect', 'a.tsv').stderr).toContain('zod cannot be loaded');
});

it('leads the help of analyze with eight options', () => {
  const paragraphs = phibp('analyze', '--help').stdout.split('\n\n');
  const first = paragraphs.find((text) => /^ {2}--/m.test(text));
  expect(first).toMatch(/^Most studies need only these:/);
  expect(first.match(/^ {2}--/gm)).toHaveLength(8);
});

it('is executable after a rebuild, since a global install links to it', () => {
  expect(() => accessSync(CLI, constants.X_OK)).not.toThrow();
});
