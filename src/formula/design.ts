import { InputError } from '../common/errors.js';
import { counted, printable, quote } from '../common/wording.js';
import type { Frame } from './frame.js';
import { parseFormula, termKey, type Formula, type Term, type Variable } from './parse.js';
import { codeRows, learnCoding, type Coding } from './variables.js';

/** One column of a design matrix: the product of numeric variables and indicators of levels. */
export interface DesignColumn {
  /** `ph`, `site[gut]` or `site[gut]:ph`. */
  name: string;
  parts: { label: string; level?: number }[];
}

/** How rows become a design matrix. The intercept is implied, and has no column. */
export interface Design {
  codings: Coding[];
  columns: DesignColumn[];
}

/** Coded variables by label: numbers, or indices of levels. */
export type CodedRows = Map<string, Float64Array>;

export const INTERCEPT = '(Intercept)';
const MOST_COLUMNS = 256;

/** Treatment contrasts, with the columns and their order as in R's `model.matrix`. */
export function learnDesign(terms: readonly Term[], frame: Frame): Design {
  const variables = [...new Set(terms.flat())];
  const codings = new Map(variables.map((variable) => [variable, learnCoding(variable, frame)]));
  const present = new Set([[], ...terms].map(termKey));
  const columns: DesignColumn[] = [];
  for (const term of terms) {
    // A reference level gets no column if the term without that variable stands in for it.
    const contrasted = (variable: Variable) =>
      present.has(termKey(term.filter((other) => other !== variable)));
    const factors = [...codings.values()]
      .filter((coding) => term.includes(coding.variable))
      .map((coding) => variableColumns(coding, contrasted(coding.variable)));
    checkSize(term, factors, columns.length, frame);
    columns.push(...factors.reduce(interact));
  }
  return { codings: [...codings.values()], columns };
}

/** The design of a formula that has terms and no left side. */
export function designOf(formula: string, frame: Frame): Design {
  return learnDesign(predictors(parseFormula(formula, frame.flag), frame.flag), frame);
}

/**
 * The terms of a formula that may hold `(1 | subject)`, and the column of the subjects, which the
 * formula or `--subject` may name.
 */
export function mixedFormula(
  formula: string,
  flag: string,
  subject?: string,
): { terms: Term[]; subject?: string } {
  const parsed = parseFormula(formula, flag, true);
  if (subject !== undefined && (parsed.subject ?? subject) !== subject) {
    throw new InputError(
      `${flag} takes the subjects from ${quote(parsed.subject ?? '')} and --subject from ` +
        `${quote(subject)}. Keep one.`,
    );
  }
  return { terms: predictors(parsed, flag), subject: parsed.subject ?? subject };
}

function predictors({ response, terms }: Formula, flag: string): Term[] {
  if (response !== undefined) {
    throw new InputError(
      `${flag}: the counts are the response, so leave out ${quote(response)} and start with "~".`,
    );
  }
  if (terms.length === 0) {
    throw new InputError(`${flag} needs at least one term, as in "~ treatment".`);
  }
  return terms;
}

function variableColumns(coding: Coding, contrasted: boolean): DesignColumn[] {
  const { label } = coding.variable;
  if (coding.kind === 'numeric') return [{ name: label, parts: [{ label }] }];
  return coding.levels
    .map((name, level) => ({ name: `${label}[${name}]`, parts: [{ label, level }] }))
    .slice(contrasted ? 1 : 0);
}

function interact(left: DesignColumn[], right: DesignColumn[]): DesignColumn[] {
  return right.flatMap((b) =>
    left.map((a) => ({ name: `${a.name}:${b.name}`, parts: [...a.parts, ...b.parts] })),
  );
}

function checkSize(term: Term, factors: DesignColumn[][], earlier: number, frame: Frame): void {
  const total = earlier + factors.reduce((size, columns) => size * columns.length, 1);
  if (total <= MOST_COLUMNS && total + 1 < frame.ids.length) return;
  const label = term.map((variable) => variable.label).join(':');
  throw new InputError(
    `${frame.flag}: with ${quote(label)} the formula has ${counted(total + 1, 'coefficient')}, ` +
      `too many for ${counted(frame.ids.length, frame.noun)}. Drop the term or merge its levels.`,
  );
}

export function codeVariables({ codings }: Design, frame: Frame): CodedRows {
  return new Map(codings.map((coding) => [coding.variable.label, codeRows(coding, frame)]));
}

/** The design matrix, as one array per column. */
export function multiplyOut({ columns }: Design, coded: CodedRows, rows: number): Float64Array[] {
  return columns.map(({ parts }) => {
    const product = new Float64Array(rows).fill(1);
    for (const { label, level } of parts) {
      coded.get(label)?.forEach((value, row) => {
        product[row] *= level === undefined ? value : Number(value === level);
      });
    }
    return product;
  });
}

export function designMatrix(design: Design, frame: Frame): Float64Array[] {
  return multiplyOut(design, codeVariables(design, frame), frame.ids.length);
}

/** How each variable was read, as sentences for the user. */
export function describeDesign({ codings }: Design): string[] {
  return codings.map((coding) => {
    const label = printable(coding.variable.label);
    if (coding.kind === 'numeric') return `${label} is a number: its effect is per unit.`;
    const [reference] = coding.levels;
    return `${label} has ${coding.levels.length} levels: effects are against ${quote(reference)}.`;
  });
}

/** Lanes, years and batches are often numbered, and a slope over their numbers means little. */
export function numberedCategories(design: Design, frame: Frame): string[] {
  return design.codings.flatMap(({ kind, variable }) => {
    if (kind !== 'numeric' || variable.transforms.length > 0) return [];
    const values = [...new Set(frame.column(variable.column))];
    const few = values.length > 2 && values.length <= Math.min(8, frame.ids.length / 2);
    if (!few || !values.every((text) => /^\d+$/.test(text))) return [];
    return [
      `${quote(variable.column)} has only ${values.length} different whole numbers and was read as ` +
        `a quantity. If they are labels, write factor(${quote(variable.column)}).`,
    ];
  });
}
