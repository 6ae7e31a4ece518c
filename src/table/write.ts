import { formatRow } from '../common/delimited.js';
import { denseRow } from './sparse.js';
import type { CountTable, Study } from './types.js';

/** A table as TSV lines, features as rows, which `readStudy` reads back with the same IDs. */
export function* countTableLines(table: CountTable): Generator<string> {
  const { featureIds, sampleIds, cells, taxonomy } = table;
  yield formatRow(['feature', ...sampleIds, ...(taxonomy ? ['taxonomy'] : [])]);
  for (const [feature, id] of featureIds.entries()) {
    const counts = denseRow(cells, feature, sampleIds.length);
    yield formatRow([id, ...counts, ...(taxonomy ? [taxonomy[feature]] : [])]);
  }
}

/** The samples and their metadata as TSV lines, for `--metadata`. */
export function* metadataLines(study: Pick<Study, 'table' | 'metadata'>): Generator<string> {
  const { columns } = study.metadata;
  yield formatRow(['sample', ...columns.map((column) => column.name)]);
  for (const [sample, id] of study.table.sampleIds.entries()) {
    yield formatRow([id, ...columns.map((column) => column.values[sample])]);
  }
}
