import { readFile, stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { InputError } from '../common/errors.js';
import { checkLimit } from '../table/limits.js';
import type { InputFile, ReadOptions } from '../table/options.js';
import { readStudy } from '../table/read.js';
import type { Study } from '../table/types.js';
import { printable } from '../common/wording.js';

export type ReadFileOptions = ReadOptions<string>;

const CAUSES: Record<string, string> = {
  ENOENT: 'does not exist. Check the name and the folder',
  ENOTDIR: 'does not exist. Check the name and the folder',
  ENAMETOOLONG: 'is too long for the name of a file',
  EISDIR: 'is a folder. Name the file in it',
  EACCES: 'may not be read. Check its permissions',
};

/** A user's file as bytes; one that is missing, unreadable or too large is an InputError. */
export async function readInputFile(path: string): Promise<InputFile> {
  try {
    checkLimit('bytes on disk', (await stat(path)).size, printable(path));
    return { name: basename(path), bytes: await readFile(path) };
  } catch (error) {
    const cause = CAUSES[(error as NodeJS.ErrnoException).code ?? ''];
    throw cause ? new InputError(`${printable(path)} ${cause}.`) : error;
  }
}

/** `readStudy` with paths in place of files. */
export async function readStudyFile(path: string, options: ReadFileOptions = {}): Promise<Study> {
  const optional = (name?: string) => (name === undefined ? undefined : readInputFile(name));
  return readStudy(await readInputFile(path), {
    ...options,
    metadata: await optional(options.metadata),
    taxonomy: await optional(options.taxonomy),
  });
}
