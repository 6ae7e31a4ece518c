import { InputError } from '../common/errors.js';
import type { Run } from '../run/types.js';
import { metadataColumn } from '../table/columns.js';
import { counted, quote, quoteList } from '../common/wording.js';
import { countsAsSound, failedSamples } from '../posterior/failed.js';
import type { Remarks } from '../posterior/types.js';

/** The run's groups in one class, by subject. Without a subject column each is its own subject. */
export interface Class {
  name: string;
  subjects: Map<string, number[]>;
}

export interface Design extends Remarks {
  classes: Class[];
}

const REFIT = 'Fit the table without --group-by, so that every sample is its own group.';

/** Each group's value in a column, on which its samples must agree. */
function groupValues({ study, counts }: Run, column: string, flag: string): string[] {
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

function gatherClasses(run: Run, labels: string[], subjectColumn?: string): Class[] {
  const names = run.counts.groupNames;
  const subjects =
    subjectColumn === undefined ? names : groupValues(run, subjectColumn, '--subject');
  const lacking = names.filter((_, group) => labels[group] && !subjects[group]);
  if (lacking.length > 0) {
    throw new InputError(
      `--subject: the column ${quote(subjectColumn ?? '')} has no value for ${quoteList(lacking)}. ` +
        'Give every compared sample a subject in the metadata.',
    );
  }
  const classes = new Map<string, Class>();
  labels.forEach((name, group) => {
    if (name === '') return;
    const members = classes.get(name) ?? { name, subjects: new Map<string, number[]>() };
    members.subjects.set(subjects[group], [
      ...(members.subjects.get(subjects[group]) ?? []),
      group,
    ]);
    classes.set(name, members);
  });
  const order = new Intl.Collator('en', { numeric: true });
  return [...classes.values()].sort((a, b) => order.compare(a.name, b.name));
}

/** Sorts the run's groups into classes, and keeps those in which variation can be measured. */
export function comparisonDesign(
  run: Run,
  by: string,
  subject?: string,
  keepFailed?: boolean,
): Design {
  const isSound = countsAsSound({ failed: failedSamples(run.counts, keepFailed) });
  const given = groupValues(run, by, '--by');
  const labels = given.map((label, j) => (isSound(run.counts.groupNames[j]) ? label : ''));
  const all = gatherClasses(run, labels, subject);
  const pooled = run.counts.sampleGroup.length > labels.length;
  const unit = subject !== undefined ? 'subject' : pooled ? 'pooled group' : 'sample';
  const classes = all.filter(({ subjects }) => subjects.size > 1);
  if (classes.length < 2) {
    throw new InputError(
      `--by: a comparison needs two classes with at least two ${unit}s each, and ${quote(by)} has ` +
        `${classes.length === 0 ? 'none' : 'only one'}. ${pooled ? REFIT : 'Choose another column.'}`,
    );
  }

  const warnings = [];
  const unlabelled = run.counts.groupNames.filter((_, group) => given[group] === '');
  if (unlabelled.length > 0) {
    warnings.push(`Left out for having no value of ${quote(by)}: ${quoteList(unlabelled)}.`);
  }
  const single = all.filter(({ subjects }) => subjects.size === 1).map(({ name }) => name);
  if (single.length > 0) {
    warnings.push(`Classes left out for having only one ${unit}: ${quoteList(single)}.`);
  }
  const notes = [
    `Each figure is a class mean over ${unit}s, or a contrast of such means. Its interval includes ` +
      `the variation between ${unit}s.`,
    subject === undefined
      ? `The ${unit}s are taken as independent. If some come from one subject, give --subject.`
      : `Samples with one ${quote(subject)} are averaged within a class, and paired across classes.`,
  ];
  const pairs = (classes.length * (classes.length - 1)) / 2;
  if (pairs > 1) {
    notes.push(`The intervals are not adjusted for the ${counted(pairs, 'pair')} of classes.`);
  }
  return { classes, notes, warnings };
}
