// Metadata that are given after the fit.
import { readKeyedTable } from './keyed.js';
import type { InputFile } from './options.js';
import type { Metadata, Study } from './types.js';

type Columns = Metadata['columns'];

/** The later columns take the place of earlier ones with the same names. */
export function joinColumns(earlier: Columns, later: Columns): Columns {
  const names = new Set(later.map(({ name }) => name));
  return [...earlier.filter(({ name }) => !names.has(name)), ...later];
}

export function withColumns(study: Study, columns: Columns = []): Study {
  return { ...study, metadata: { columns: joinColumns(study.metadata.columns, columns) } };
}

/** The study with the columns of a file, which are also given alone. */
export async function withMetadata(study: Study, file?: InputFile) {
  if (!file) return { study, columns: [], notes: [] };
  const { columns, notes } = await readKeyedTable(file, study.table.sampleIds, 'sample');
  return { study: withColumns(study, columns), columns, notes };
}
