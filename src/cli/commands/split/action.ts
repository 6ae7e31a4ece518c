import { readFile, realpath, stat } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { InputError } from '../../../common/errors.js';
import { writeAtomically } from '../../../node/atomic.js';
import type { ReadFileOptions } from '../../../node/read-study.js';
import { split } from '../../../evaluation/split.js';
import { tableIdentity } from '../../../forecast/caveats.js';
import type { Study } from '../../../table/types.js';
import { counted, printable } from '../../../common/wording.js';
import { countTableLines } from '../../../table/write.js';
import { printWarnings, resultsFolder } from '../../results.js';
import { loadStudy } from '../../table-options.js';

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

/** A file may be there already only if it is forced out, or is what would be written anyway. */
async function requireRoom(path: string, { table }: Study, force = false): Promise<void> {
  const found = await stat(path).catch(() => undefined);
  if (found?.isDirectory() || /\.(csv|gz|biom|qza|xlsx|json)$|[/\\]$/i.test(path)) {
    throw new InputError(
      `${printable(path)}: the table is a TSV file. Give a name that ends in .tsv.`,
    );
  }
  await resultsFolder(dirname(path), dirname(path));
  if (!found || force) return;
  if ((await readFile(path, 'utf8')) === [...countTableLines(table)].join('')) return;
  throw new InputError(`${printable(path)} exists. Choose another name, or add --force.`);
}

export async function splitAction(path: string, flags: SplitFlags): Promise<void> {
  const { fraction, seed, force } = flags;
  await requireDistinct([path, flags.metadata, flags.taxonomy], [flags.train, flags.test]);
  const { train, test } = split(await loadStudy(path, flags), { fraction, seed });
  const parts = new Map([
    [flags.train, train],
    [flags.test, test],
  ]);
  for (const [file, part] of parts) await requireRoom(file, part, force);
  for (const [file, part] of parts) {
    await writeAtomically(file, countTableLines(part.table));
    printWarnings(part.warnings);
    const size = `${counted(tableIdentity(part).reads, 'read')} of ${counted(part.table.featureIds.length, 'feature')}`;
    console.log(`Wrote ${size} to ${printable(file)}.`);
  }
}
