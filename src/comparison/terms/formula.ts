// `compare --formula`: the tests, with what a reader must know of them.
import { placesOf } from '../../common/places.js';
import { counted, quote } from '../../common/wording.js';
import { describeDesign } from '../../formula/design.js';
import { median } from '../../numeric/summary.js';
import type { Diversity } from '../../posterior/types.js';
import type { Run } from '../../run/types.js';
import { confounders, repeatCautions, type Caution } from '../cautions.js';
import { isPooled } from '../columns.js';
import type { CompareOptions, TermTests } from '../types.js';
import type { Model } from './model.js';
import { testTerms } from './tests.js';

function halves(values: Float64Array): string[] {
  const middle = median(values);
  const isHigh = (x: number) => (values.some((other) => other > middle) ? x > middle : x >= middle);
  return Array.from(values, (x) => (isHigh(x) ? 'its higher values' : 'its lower values'));
}

function cautionsOf(
  run: Run,
  { design, coded, matrix, groups, subject }: Model,
  named?: string,
): Caution[] {
  const columns = [...new Set(design.codings.map(({ variable }) => variable.column))];
  const repeats =
    (subject ?? named) === undefined ? repeatCautions(run, columns, groups, matrix) : [];
  const others = design.codings.flatMap((coding) => {
    const { column, label } = coding.variable;
    const values = coded.get(label) ?? new Float64Array();
    const labels =
      coding.kind === 'numeric' ? halves(values) : [...values].map((k) => quote(coding.levels[k]));
    const split = new Map(
      Array.from(placesOf(labels), ([name, places]) => [name, places.map((i) => groups[i])]),
    );
    const adjustedFor = columns.filter((other) => other !== column);
    return confounders(run, { column, split, adjustedFor }, subject);
  });
  return [...others, ...repeats];
}

function notesOf(run: Run, { design, terms, groups, subject, subjects }: Model): string[] {
  const units = counted(groups.length, isPooled(run) ? 'pooled group' : 'sample');
  const adjusted = terms.some(({ variables }) => variables.length > 1)
    ? 'Each term is adjusted for the others, apart from interactions that contain it.'
    : 'Each term is adjusted for the others.';
  return [
    subject === undefined
      ? `The formula takes the ${units} as independent. If some come from one subject, give --subject.`
      : `The formula's ${units} come from ${counted(subjects.length, 'subject')} (${quote(subject)}).`,
    ...(terms.length > 1 ? [adjusted] : []),
    ...describeDesign(design),
  ];
}

export async function testFormula(
  run: Run,
  model: Model,
  result: Diversity,
  options: CompareOptions,
): Promise<TermTests> {
  const { variesWithin, ...tests } = await testTerms(model, result, options);
  const isNumber = (label: string) => tests.trends.some(({ variable }) => variable === label);
  return {
    formula: options.formula ?? '',
    subject: model.subject,
    groups: model.groups.map((j) => result.groups[j]),
    subjects: model.subjectNames,
    terms: model.terms.map(({ label, variables }, t) => ({
      label,
      variables: variables.map((variable) => variable.label),
      columns: variables.map(({ column }) => column),
      kind: variables.length > 1 ? 'interaction' : isNumber(label) ? 'number' : 'classes',
      withinSubjects: variesWithin[t],
    })),
    ...tests,
    notes: notesOf(run, model),
    cautions: cautionsOf(run, model, options.subject),
  };
}
