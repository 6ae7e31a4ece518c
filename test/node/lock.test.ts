import { mkdtempSync, readdirSync, renameSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { lockFolder } from '../../src/node/run-lock.js';
import { scratchFolder } from '../support/cli.js';

const scratch = scratchFolder();
const newFolder = () => mkdtempSync(join(scratch, 'run-'));

function foreignClaim(folder) {
  const path = join(folder, '.lock-elsewhere-4321-99-abcd');
  writeFileSync(path, '');
  return path;
}

it('has one holder at a time, however many ask at once', async () => {
  const folder = newFolder();
  const results = await Promise.allSettled(Array.from({ length: 3 }, () => lockFolder(folder)));
  const held = results.filter(({ status }) => status === 'fulfilled');
  expect(held).toHaveLength(1);
  await held[0].value.release();
  await (await lockFolder(folder)).release();
  expect(readdirSync(folder)).toEqual([]);
});

it('respects a process on another machine while its heart beats', async () => {
  const folder = newFolder();
  const path = foreignClaim(folder);
  const heartbeat = setInterval(() => utimesSync(path, new Date(), new Date()), 50);
  await expect(lockFolder(folder)).rejects.toThrow(/process 4321 on another machine/);
  clearInterval(heartbeat);
});

it('removes the claim of a machine that has long been silent', async () => {
  const folder = newFolder();
  utimesSync(foreignClaim(folder), 0, 0);
  await (await lockFolder(folder)).release();
  expect(readdirSync(folder)).toEqual([]);
});

it.runIf(process.platform === 'linux')('is not fooled by a process ID used again', async () => {
  const folder = newFolder();
  const first = await lockFolder(folder);
  const [name] = readdirSync(folder);
  renameSync(join(folder, name), join(folder, name.replace(/-\d+(-\w+)$/, '-1$1')));
  await first.release();
  await (await lockFolder(folder)).release();
  expect(readdirSync(folder)).toEqual([]);
});

it('without /proc, judges a claim whose process ID is alive by its heartbeat', async () => {
  const folder = newFolder();
  const first = await lockFolder(folder);
  const path = join(folder, readdirSync(folder)[0].replace(/-\d*(-\w+)$/, '-$1'));
  await first.release();
  writeFileSync(path, '');
  const heartbeat = setInterval(() => utimesSync(path, new Date(), new Date()), 50);
  await expect(lockFolder(folder)).rejects.toThrow(`process ${process.pid})`);
  clearInterval(heartbeat);

  const minuteAgo = new Date(Date.now() - 60_000);
  utimesSync(path, minuteAgo, minuteAgo);
  await (await lockFolder(folder)).release();
  expect(readdirSync(folder)).toEqual([]);
});

it('tells a holder that was taken for dead', async () => {
  const folder = newFolder();
  const lock = await lockFolder(folder);
  await lock.confirm();
  rmSync(join(folder, readdirSync(folder)[0]));
  await expect(lock.confirm()).rejects.toThrow(/taken over/);
  await lock.release();
});
