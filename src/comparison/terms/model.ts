// A formula applied to the groups of a run: which are used, and what each term adds to the others.
import { placesOf } from '../../common/places.js';
import { InputError } from '../../common/errors.js';
import { counted, quote } from '../../common/wording.js';
import {
  codeVariables,
  learnDesign,
  mixedFormula,
  multiplyOut,
  numberedCategories,
  type CodedRows,
  type Design,
} from '../../formula/design.js';
import type { Frame } from '../../formula/frame.js';
import type { Term } from '../../formula/parse.js';
import { centred, checkIndependent } from '../../formula/standardise.js';
import { groupDepths } from '../../posterior/failed.js';
import { classCautions, declaredType } from '../../table/columns.js';
import { DEPTH } from '../cautions.js';
import { groupValues, isPooled, subjectsOf, usableGroups, type Grouped } from '../columns.js';
import type { CompareOptions } from '../types.js';
import { beyond, withinPart, type Basis, type Subjects } from './basis.js';

const FLAG = '--formula';

export interface ModelTerm {
  /** `diet`, `log(depth)` or `diet:week`. */
  label: string;
  variables: Term;
  /** Its places in the design's columns. */
  columns: number[];
  /** The intercept and the terms that this one is adjusted for: all that do not contain it. */
  others: Basis;
  /** What it adds to them. */
  own: Basis;
  /** What it adds to the terms that it contains: how it varies, whatever else is in the formula. */
  bare: Basis;
}

export interface Model {
  /** The run's groups that are used. Every vector here has one entry for each. */
  groups: number[];
  design: Design;
  coded: CodedRows;
  /** The design's columns, centred. */
  matrix: Float64Array[];
  terms: ModelTerm[];
  /** The column of the subjects, if it gathers any samples. Without it each is its own subject. */
  subject?: string;
  subjectNames: string[];
  subjects: Subjects;
  warnings: string[];
}

function columnValues(run: Grouped, name: string): string[] {
  const isComputed = name === DEPTH && !run.study.metadata.columns.some((c) => c.name === name);
  return isComputed ? Array.from(groupDepths(run.counts), String) : groupValues(run, name, FLAG);
}

function withIntercept(columns: readonly Float64Array[], size: number): Basis {
  return beyond([], [new Float64Array(size).fill(1), ...columns]);
}

function modelTerm(variables: Term, design: Design, matrix: Float64Array[]): ModelTerm {
  const labels = variables.map(({ label }) => label);
  const holding = design.columns.map(({ parts }) =>
    labels.every((label) => parts.some((part) => part.label === label)),
  );
  const columns = [...holding.keys()].filter(
    (k) => holding[k] && design.columns[k].parts.length === labels.length,
  );
  const adjustments = matrix.filter((_, k) => !holding[k]);
  const others = withIntercept(adjustments, matrix[0].length);
  const ownColumns = columns.map((k) => matrix[k]);
  const label = design.columns[columns[0]].parts.map((part) => part.label).join(':');
  const contained = matrix.filter(
    (_, k) => !holding[k] && design.columns[k].parts.every((part) => labels.includes(part.label)),
  );
  const bare = beyond(withIntercept(contained, matrix[0].length), ownColumns);
  return { label, variables, columns, others, own: beyond(others, ownColumns), bare };
}

/** The variance between subjects must not be used up by the terms that differ only between them. */
function checkEnoughSubjects(matrix: Float64Array[], subjects: Subjects, column: string): void {
  const within = matrix.map((values) => withinPart(values, subjects));
  if (subjects.length > 1 + matrix.length - beyond([], within).length) return;
  throw new InputError(
    `${FLAG}: ${quote(column)} has ${counted(subjects.length, 'subject')}, too few for the terms ` +
      'that differ only between subjects: they cannot be told from the subjects. Drop these terms.',
  );
}

export function modelOf(run: Grouped, formula: string, options: CompareOptions): Model {
  const { terms, subject: named } = mixedFormula(formula, FLAG, options.subject);
  const names = [...new Set(terms.flat().map(({ column }) => column))];
  const values = new Map(names.map((name) => [name, columnValues(run, name)]));
  const { groups, warnings } = usableGroups(run, values, options.keepFailed);
  if (groups.length === 0) {
    throw new InputError(`${FLAG}: no sample has a value in all of its columns. Drop a term.`);
  }
  const frame: Frame = {
    flag: FLAG,
    noun: isPooled(run) ? 'pooled group' : 'sample',
    ids: groups.map((j) => run.counts.groupNames[j]),
    column: (name) => groups.map((j) => values.get(name)?.[j] ?? ''),
    declaredType: (name) => declaredType(run.study, name),
  };
  const design = learnDesign(terms, frame);
  const coded = codeVariables(design, frame);
  const matrix = multiplyOut(design, coded, groups.length).map(centred);
  checkIndependent(design, matrix, FLAG);

  // As a term, the subjects are adjusted for already.
  const column = named !== undefined && names.includes(named) ? undefined : named;
  const count = new Set(subjectsOf(run, groups, column)).size;
  const subject = count > 1 && count < groups.length ? column : undefined;
  const subjectNames = subjectsOf(run, groups, subject);
  const subjects = [...placesOf(subjectNames).values()];
  if (subject !== undefined) checkEnoughSubjects(matrix, subjects, subject);
  warnings.push(
    ...numberedCategories(design, frame),
    ...names.flatMap((name) => classCautions(run.study, name)),
  );
  return {
    ...{ groups, design, coded, matrix, subject, subjectNames, subjects, warnings },
    terms: terms.map((variables) => modelTerm(variables, design, matrix)),
  };
}
