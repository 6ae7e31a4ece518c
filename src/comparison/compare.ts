import { z } from 'zod';
import { InputError } from '../common/errors.js';
import { checkRules, text } from '../common/option-rules.js';
import { quote } from '../common/wording.js';
import { mixedFormula } from '../formula/design.js';
import { diversity } from '../posterior/diversity.js';
import { failedSamples, failedWarnings } from '../posterior/failed.js';
import { MEASURE_RULES } from '../posterior/options.js';
import { convergenceWarnings } from '../posterior/remarks.js';
import type { Diversity } from '../posterior/types.js';
import { DEFAULT_SEED } from '../random/stream.js';
import type { Run } from '../run/types.js';
import { withMetadata } from '../table/more-metadata.js';
import { comparisonDesign } from './design.js';
import { classRows } from './pairs.js';
import { testFormula } from './terms/formula.js';
import { modelOf } from './terms/model.js';
import type { CompareOptions, Comparison } from './types.js';

const RULES = {
  ...MEASURE_RULES,
  by: text,
  formula: text,
  subject: text,
  metadata: z.object({}, { error: 'a file' }),
  diversity: z.object({}, { error: 'a result of diversity()' }),
};

function checkDiversity({ counts }: Run, { groups }: Diversity): void {
  const names = counts.groupNames;
  if (groups?.length === names.length && groups.every((name, j) => name === names[j])) return;
  throw new InputError('The option "diversity" must be a result of diversity() for this run.');
}

/** The column of the subjects, which the formula may name too. */
export function subjectColumn({ formula, subject }: Pick<CompareOptions, 'formula' | 'subject'>) {
  return formula === undefined ? subject : mixedFormula(formula, '--formula', subject).subject;
}

/** Checks the questions against the metadata before any draw is made. */
export function planComparison(run: Run, options: CompareOptions) {
  const { by, formula, keepFailed } = options;
  if (by === undefined && formula === undefined) {
    throw new InputError(
      'Name the metadata column of the classes with --by, or terms to test with --formula.',
    );
  }
  const named = subjectColumn(options);
  const subject = named === by ? undefined : named;
  const design = by === undefined ? undefined : comparisonDesign(run, by, { subject, keepFailed });
  if (design && subject !== named) {
    design.warnings.push(
      `The classes of ${quote(by ?? '')} are the subjects, so their differences hold for these subjects only.`,
    );
  }
  const model = formula === undefined ? undefined : modelOf(run, formula, options);
  return { subject, design, model };
}

/** How diversity and composition differ between classes of samples, or with the terms of a formula. */
export async function compare(fitted: Run, options: CompareOptions): Promise<Comparison> {
  checkRules(RULES, options);
  const { by = '', formula, subject: named, metadata, diversity: given, ...drawOptions } = options;
  const { study, notes: read } = await withMetadata(fitted.study, metadata);
  const run = { ...fitted, study };
  const { subject, design, model } = planComparison(run, {
    by: options.by,
    formula,
    subject: named,
    keepFailed: options.keepFailed,
  });
  if (given) checkDiversity(run, given);
  const result = given ?? (await diversity(run, drawOptions));
  const terms = model && (await testFormula(run, model, result, options));
  const { classes = [], cautions = [], notes = [], warnings = [] } = design ?? {};
  // A column that is in both questions is warned of once.
  const doubts = new Map(
    [...cautions, ...(terms?.cautions ?? [])].map((one) => [one.kind + one.column, one.text]),
  );
  const all = [
    ...convergenceWarnings(run),
    ...failedWarnings(run.counts, failedSamples(run.counts, options.keepFailed)),
    ...warnings,
    ...(model?.warnings ?? []),
    ...doubts.values(),
  ];
  return {
    by,
    subject,
    classes: classes.map(({ name, subjects }) => ({
      name,
      groups: [...subjects.values()].flat().map((group) => result.groups[group]),
    })),
    rows: classRows(classes, result, options.seed ?? DEFAULT_SEED),
    cautions,
    terms,
    notes: [...read, ...notes],
    warnings: [...new Set(all)],
  };
}
