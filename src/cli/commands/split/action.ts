import { realpath } from 'node:fs/promises';
import { resolve } from 'node:path';
import { InputError } from '../../../common/errors.js';
import { printable } from '../../../common/wording.js';
import { split } from '../../../evaluation/split.js';
import { writeAtomically } from '../../../node/atomic.js';
import type { ReadFileOptions } from '../../../node/read-study.js';
import { lacksSingletons } from '../../../table/singletons.js';
import { countTableLines } from '../../../table/write.js';
import { printWarnings } from '../../results.js';
import { loadTableOrRun } from '../../table-or-run.js';
import { describeWritten, requireRoom } from '../../table-output.js';

const ONLY_THINNED =
  'The table looks denoised, and a part of its reads is not what less sequencing would have given. ' +
  'Fit the table and split the run: that filters the training table again.';

export interface SplitFlags extends ReadFileOptions {
  fraction: number;
  train: string;
  test: string;
  force?: boolean;
  seed: number;
}

async function requireDistinct(inputs: (string | undefined)[], outputs: string[]): Promise<void> {
  const place = (path: string) => realpath(path).catch(() => resolve(path));
  const taken = await Promise.all(inputs.filter((path) => path !== undefined).map(place));
  for (const output of outputs) {
    if (taken.includes(await place(output))) {
      throw new InputError(
        `${printable(output)} is named twice. Give --train and --test files of their own.`,
      );
    }
    taken.push(await place(output));
  }
}

export async function splitAction(path: string, flags: SplitFlags): Promise<void> {
  const { fraction, seed, force } = flags;
  await requireDistinct([path, flags.metadata, flags.taxonomy], [flags.train, flags.test]);
  const given = await loadTableOrRun(path, flags);
  const { train, test } = split(given, { fraction, seed });
  if ('table' in given && lacksSingletons(given.table)) printWarnings([ONLY_THINNED]);
  if ('study' in given) console.log(train.source.notes.at(-1));
  const parts = new Map([
    [flags.train, train],
    [flags.test, test],
  ]);
  for (const [file, part] of parts) await requireRoom(file, countTableLines(part.table), force);
  for (const [file, part] of parts) {
    await writeAtomically(file, countTableLines(part.table));
    printWarnings(part.warnings);
    console.log(describeWritten(file, part.table));
  }
}
