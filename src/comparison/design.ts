import { placesOf } from '../common/places.js';
import { InputError } from '../common/errors.js';
import { counted, quote, quoteList } from '../common/wording.js';
import { distinctLevels } from '../formula/variables.js';
import type { Remarks } from '../posterior/types.js';
import type { Run } from '../run/types.js';
import { classCautions } from '../table/columns.js';
import { confounders, numericCaution, repeatCautions, type Caution } from './cautions.js';
import { groupValues, isPooled, REFIT, subjectsOf, usableGroups } from './columns.js';
import type { CompareOptions } from './types.js';

/** The run's groups in one class, by subject. Without a subject column each is its own subject. */
export interface Class {
  name: string;
  subjects: Map<string, number[]>;
}

export interface Design extends Remarks {
  classes: Class[];
  cautions: Caution[];
}

function gatherClasses(groups: number[], labels: string[], subjects: string[]): Class[] {
  const members = placesOf(labels);
  return distinctLevels(labels).map((name) => {
    const places = members.get(name) ?? [];
    const bySubject = [...placesOf(places.map((i) => subjects[i]))];
    const own = (some: number[]) => some.map((k) => groups[places[k]]);
    return { name, subjects: new Map(bySubject.map(([subject, some]) => [subject, own(some)])) };
  });
}

/** How many subjects there are, and how many of them are compared with themselves. */
export function pairingOf(classes: Class[]) {
  const memberships = placesOf(classes.flatMap(({ subjects }) => [...subjects.keys()]));
  const paired = [...memberships.values()].filter((places) => places.length > 1).length;
  return { subjects: memberships.size, paired };
}

function subjectNote(classes: Class[], subject: string): string {
  const { subjects, paired } = pairingOf(classes);
  const averaged = `Samples with one ${quote(subject)} are averaged within a class.`;
  const several = classes.length === 2 ? 'both classes' : 'several classes';
  return paired === 0
    ? `${averaged} None of the ${subjects} subjects is in ${several}, so nothing is paired.`
    : `${averaged} Of the ${subjects} subjects, ${paired} ${paired === 1 ? 'is' : 'are'} in ` +
        `${several} and paired across them. If different subjects share a name, rename them.`;
}

/** Sorts the run's groups into classes, and keeps those in which variation can be measured. */
export function comparisonDesign(run: Run, by: string, options: CompareOptions): Design {
  const { subject, keepFailed } = options;
  const values = groupValues(run, by, '--by');
  const { groups, warnings } = usableGroups(run, new Map([[by, values]]), keepFailed);
  const labels = groups.map((j) => values[j]);
  const all = gatherClasses(groups, labels, subjectsOf(run, groups, subject));
  const unit = subject !== undefined ? 'subject' : isPooled(run) ? 'pooled group' : 'sample';
  const classes = all.filter(({ subjects }) => subjects.size > 1);
  const numeric = numericCaution(run.study, by, labels);
  if (classes.length < 2) {
    const cure = numeric[0] ?? (isPooled(run) ? REFIT : 'Choose another column.');
    throw new InputError(
      `--by: a comparison needs two classes with at least two ${unit}s each, and ${quote(by)} has ` +
        `${classes.length === 0 ? 'none' : 'only one'}. ${cure}`,
    );
  }

  warnings.push(...numeric, ...classCautions(run.study, by));
  const single = all.filter(({ subjects }) => subjects.size === 1).map(({ name }) => name);
  if (single.length > 0) {
    warnings.push(`Classes left out for having only one ${unit}: ${quoteList(single)}.`);
  }
  const notes = [
    `Each figure is a class mean over ${unit}s, or a contrast of such means. Its interval includes ` +
      `the variation between ${unit}s.`,
    subject === undefined
      ? `The ${unit}s are taken as independent. If some come from one subject, give --subject.`
      : subjectNote(classes, subject),
  ];
  const pairs = (classes.length * (classes.length - 1)) / 2;
  if (pairs > 1) {
    notes.push(
      `The p-values are adjusted for the ${counted(pairs, 'pair')} of classes by Holm's method; ` +
        'the intervals are not.',
    );
  }
  const split = new Map(classes.map((one) => [quote(one.name), [...one.subjects.values()].flat()]));
  const cautions = confounders(run, { column: by, split, adjustedFor: [] }, subject);
  if (subject === undefined) {
    const indicator = ({ name }: Class) =>
      Float64Array.from(labels, (label) => Number(label === name));
    cautions.push(...repeatCautions(run, [by], groups, classes.slice(1).map(indicator)));
  }
  return { classes, notes, warnings, cautions };
}
