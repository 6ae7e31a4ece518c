// For commands that write a count table.
import { readFile, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { InputError } from '../common/errors.js';
import { counted, printable } from '../common/wording.js';
import { sum } from '../numeric/summary.js';
import type { CountTable } from '../table/types.js';
import { resultsFolder } from './results.js';

/** A file may be there already only if it is forced out, or is what would be written anyway. */
export async function requireRoom(path: string, lines: Iterable<string>, force = false) {
  const found = await stat(path).catch(() => undefined);
  if (found?.isDirectory() || /\.(csv|gz|biom|qza|xlsx|json)$|[/\\]$/i.test(path)) {
    throw new InputError(
      `${printable(path)}: the table is a TSV file. Give a name that ends in .tsv.`,
    );
  }
  await resultsFolder(dirname(path), dirname(path));
  if (!found || force) return;
  if ((await readFile(path, 'utf8')) === [...lines].join('')) return;
  throw new InputError(`${printable(path)} exists. Choose another name, or add --force.`);
}

export function describeWritten(path: string, { cells, featureIds }: CountTable): string {
  const size = `${counted(sum(cells.count), 'read')} of ${counted(featureIds.length, 'feature')}`;
  return `Wrote ${size} to ${printable(path)}.`;
}
