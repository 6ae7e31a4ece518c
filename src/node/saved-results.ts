import { readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { unzipSync } from 'fflate';
import { baseName } from '../store/zip.js';

async function inZip(path: string, names: readonly string[]): Promise<[string, Uint8Array][]> {
  const files = unzipSync(await readFile(path), {
    filter: ({ name }) => names.includes(baseName(name)),
  });
  return Object.entries(files).map(([name, bytes]) => [baseName(name), bytes]);
}

async function inFolder(path: string, names: readonly string[]): Promise<[string, Uint8Array][]> {
  const files: [string, Uint8Array][] = [];
  for (const name of names) {
    const found = await stat(join(path, name)).catch(() => undefined);
    if (found?.isFile()) files.push([name, await readFile(join(path, name))]);
  }
  return files;
}

/** The text of those of the named files that are in a run's folder or zip. */
export async function readSaved(
  path: string,
  names: readonly string[],
): Promise<Record<string, string>> {
  const files = await ((await stat(path)).isDirectory() ? inFolder : inZip)(path, names);
  return Object.fromEntries(files.map(([name, bytes]) => [name, new TextDecoder().decode(bytes)]));
}
