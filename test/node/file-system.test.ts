import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { rename } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, it, vi } from 'vitest';
import { InputError } from '../../src/common/errors.js';
import { writeAtomically } from '../../src/node/atomic.js';
import { withRunWriter } from '../../src/node/run-writer.js';
import { writeSimulation } from '../../src/node/simulation-files.js';
import { scratchFolder } from '../support/cli.js';

vi.mock('node:fs/promises', async (load) => {
  const real = await load<typeof import('node:fs/promises')>();
  return { ...real, rename: vi.fn(real.rename) };
});

const scratch = scratchFolder();

it('waits for a virus scanner to let go of a file', async () => {
  const busy = Object.assign(new Error('operation not permitted'), { code: 'EPERM' });
  vi.mocked(rename).mockRejectedValueOnce(busy).mockRejectedValueOnce(busy);
  const path = join(scratch, 'new', 'folders', 'file.txt');
  await writeAtomically(path, 'whole');
  expect(readFileSync(path, 'utf8')).toBe('whole');
});

it.runIf(process.platform === 'linux')('refuses a place under /proc', async () => {
  for (const write of [
    () => withRunWriter('/proc/phibp/run', async () => undefined),
    () => writeAtomically('/proc/phibp/table.tsv', ''),
  ]) {
    await expect(write()).rejects.toThrow(InputError);
    await expect(write()).rejects.toThrow(/\/proc\/phibp.*cannot be/);
  }
});

it('refuses to put a file in the place of a folder, before it writes any', async () => {
  const folder = join(scratch, 'simulation');
  mkdirSync(join(folder, 'study.tsv'), { recursive: true });
  const files = { tables: { '.tsv': 'counts' }, truth: {} };
  await expect(writeSimulation(join(folder, 'study'), files, true)).rejects.toThrow(
    /study.tsv is a folder/,
  );
  await expect(writeAtomically(join(folder, 'study.tsv'), '')).rejects.toThrow('it is a folder');
  expect(readdirSync(folder)).toEqual(['study.tsv']);
});
