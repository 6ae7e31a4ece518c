// The metadata of a run's groups, which are its samples unless the fit pooled them.
import { InputError } from '../common/errors.js';
import { quote, quoteList } from '../common/wording.js';
import { countsAsSound, failedSamples } from '../posterior/failed.js';
import type { Run } from '../run/types.js';
import { metadataColumn } from '../table/columns.js';

export type Grouped = Pick<Run, 'study' | 'counts'>;

export const REFIT = 'Fit the table without --group-by, so that every sample is its own group.';

export function isPooled({ counts }: Grouped): boolean {
  return counts.sampleGroup.length > counts.groupNames.length;
}

/** Each group's value in a column, on which its samples must agree. */
export function groupValues({ study, counts }: Grouped, column: string, flag: string): string[] {
  const sampleValues = metadataColumn(study, column, flag);
  const values: string[] = [];
  counts.sampleGroup.forEach((group, sample) => {
    values[group] ??= sampleValues[sample];
    if (values[group] === sampleValues[sample]) return;
    throw new InputError(
      `${flag}: the fit pooled samples that differ in ${quote(column)} into the group ` +
        `${quote(counts.groupNames[group])}. ${REFIT}`,
    );
  });
  return values;
}

/** The groups that have not failed and have a value in every column, and a warning of the rest. */
export function usableGroups(
  { counts }: Grouped,
  columns: ReadonlyMap<string, readonly string[]>,
  keepFailed?: boolean,
) {
  const names = counts.groupNames;
  const isSound = countsAsSound({ failed: failedSamples(counts, keepFailed) });
  const warnings = [...columns].flatMap(([column, values]) => {
    const lacking = names.filter((_, j) => values[j] === '');
    if (lacking.length === 0) return [];
    return [`Left out for having no value of ${quote(column)}: ${quoteList(lacking)}.`];
  });
  const isComplete = (j: number) => [...columns.values()].every((values) => values[j] !== '');
  return { groups: [...names.keys()].filter((j) => isSound(names[j]) && isComplete(j)), warnings };
}

/** The subject of each of `groups`. Without a column, each is its own. */
export function subjectsOf(run: Grouped, groups: readonly number[], column?: string): string[] {
  const names = run.counts.groupNames;
  const subjects = column === undefined ? names : groupValues(run, column, '--subject');
  const lacking = groups.filter((j) => subjects[j] === '').map((j) => names[j]);
  if (lacking.length > 0) {
    throw new InputError(
      `--subject: the column ${quote(column ?? '')} has no value for ${quoteList(lacking)}. ` +
        'Give every compared sample a subject in the metadata.',
    );
  }
  return groups.map((j) => subjects[j]);
}
