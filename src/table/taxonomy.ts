import { InputError } from '../common/errors.js';
import { alignRecords, type Records } from './keyed.js';
import type { Column } from './matrix.js';
import type { Remarks } from './remarks.js';
import { lineagesOf } from './lineages.js';
import { isSintax, sintaxRecords } from './taxa/sintax.js';
import { isNumeric } from './text/numbers.js';

/** Greengenes and SILVA files start with their first feature, not with a header. */
function withHeader(records: Records, ids: readonly string[]): Records {
  if (!ids.includes(records.names[0]) && !records.names[1]?.includes(';')) return records;
  const first = { line: records.headerLine, cells: records.names };
  const names = records.names.map((_, column) => ['id', 'taxonomy'][column] ?? '');
  return { ...records, names, rows: [first, ...records.rows] };
}

/** In a file that is given as taxonomy, columns of text are ranks whatever their headings. */
function asRanks(columns: Column[]): Column[] {
  return columns
    .filter(({ values }) => values.some((value) => value !== '' && !isNumeric(value)))
    .map(({ values }, index) => ({ name: `rank${index}`, values }));
}

/** One lineage per feature, from a taxonomy file or sheet. */
export function readTaxonomy(records: Records, ids: readonly string[], remarks: Remarks): string[] {
  const headed = isSintax(records)
    ? sintaxRecords(records, ids, remarks)
    : withHeader(records, ids);
  const { columns } = alignRecords(headed, ids, 'feature', remarks);
  const lineages = lineagesOf(columns) ?? lineagesOf(asRanks(columns));
  if (lineages) return lineages;
  throw new InputError(
    `--taxonomy: ${records.grid.place} has no lineages. Give a column named Taxon, or one column per rank.`,
  );
}
