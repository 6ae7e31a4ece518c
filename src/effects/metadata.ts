import { readKeyedTable } from '../table/keyed.js';
import type { InputFile } from '../table/options.js';
import type { Study } from '../table/types.js';

/** The study with a file's columns added to its metadata, in place of any with the same names. */
export async function withMetadata(
  study: Study,
  file?: InputFile,
): Promise<{ study: Study; notes: string[] }> {
  if (!file) return { study, notes: [] };
  const { columns, notes } = await readKeyedTable(file, study.table.sampleIds, 'sample');
  const added = new Set(columns.map(({ name }) => name));
  const kept = study.metadata.columns.filter(({ name }) => !added.has(name));
  return { study: { ...study, metadata: { columns: [...kept, ...columns] } }, notes };
}
