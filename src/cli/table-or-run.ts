import { stat } from 'node:fs/promises';
import { InputError } from '../common/errors.js';
import type { ReadFileOptions } from '../node/read-study.js';
import { readRun } from '../node/run-folder.js';
import type { Run } from '../run/types.js';
import type { Study } from '../table/types.js';
import { loadStudy, tableOptions } from './table-options.js';

/** A folder is taken as a run, and a file as a table. */
export async function loadTableOrRun(path: string, flags: ReadFileOptions): Promise<Study | Run> {
  if (!(await stat(path).catch(() => undefined))?.isDirectory()) return loadStudy(path, flags);
  if (Object.values(tableOptions(flags)).some((value) => value !== undefined)) {
    throw new InputError(
      'A run holds its table as it was read. Leave out the flags for reading one.',
    );
  }
  return readRun(path);
}
