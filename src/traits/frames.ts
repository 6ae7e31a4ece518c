import { InputError } from '../common/errors.js';
import type { Run } from '../run/types.js';
import { completeColumn, declaredType } from '../table/columns.js';
import { counted, quote, quoteList } from '../common/wording.js';
import type { Frame } from '../formula/frame.js';
import type { TraitTable } from './read.js';

export const FITNESS_COLUMNS = ['fitness', 'relative_fitness'];

/** A cluster that a value of the trait depends on. */
export interface Member {
  row: number;
  group: number;
  reads: number;
}

/** The rows of the file. */
export function rowFrame({ place, names, rows }: TraitTable): Frame {
  const column = (name: string) => {
    const values = rows.map((row) => row.values[names.indexOf(name)]);
    const lacking = rows.filter((_, row) => values[row] === '').map(({ label }) => label);
    if (lacking.length === 0) return values;
    throw new InputError(
      `${place}: the column ${quote(name)} has no value for ${counted(lacking.length, 'strain')}: ` +
        `${quoteList(lacking, 20)}. Fill them in, or remove those rows.`,
    );
  };
  return { flag: place, noun: 'strain', ids: rows.map(({ label }) => label), column };
}

/** A metadata column with one value for each group. */
function groupValues({ study, counts }: Run, name: string): string[] {
  const values: string[] = [];
  completeColumn(study, name, '--formula').forEach((value, sample) => {
    const group = counts.sampleGroup[sample];
    if ((values[group] ??= value) === value) return;
    throw new InputError(
      `--formula: ${quote(name)} differs within the group ${quote(counts.groupNames[group])} ` +
        `(${quote(values[group])} and ${quote(value)}), and a strain has one fitness in a group. ` +
        'Use a column that is constant within groups, or fit with finer groups.',
    );
  });
  return values;
}

/** The clusters of all rows, with a stand-in `fitness` from which the design is learnt. */
export function memberFrame(run: Run, table: TraitTable, members: Member[], fitness: number[]) {
  const rows = rowFrame(table);
  const metadata = run.study.metadata.columns.map(({ name }) => name);
  const column = (name: string): string[] => {
    if (FITNESS_COLUMNS.includes(name)) return fitness.map((value) => value.toExponential());
    if (table.names.includes(name)) {
      const values = rows.column(name);
      return members.map(({ row }) => values[row]);
    }
    if (!metadata.includes(name)) {
      const known = quoteList([...FITNESS_COLUMNS, ...table.names, ...metadata], 40);
      throw new InputError(`--formula: there is no column ${quote(name)}. Choose from ${known}.`);
    }
    const values = groupValues(run, name);
    return members.map(({ group }) => values[group]);
  };
  const ids = members.map(({ row }) => rows.ids[row]);
  const typeOf = (name: string) =>
    table.names.includes(name) ? undefined : declaredType(run.study, name);
  return { flag: '--formula', noun: 'strain', ids, column, declaredType: typeOf } satisfies Frame;
}
