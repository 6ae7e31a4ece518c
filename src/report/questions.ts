import { z } from 'zod';
import { BACKENDS } from '../device/names.js';
import { InputError } from '../common/errors.js';
import {
  checkRules,
  oneOf,
  positive,
  TASK_RULES,
  text,
  truth,
  whole,
} from '../common/option-rules.js';
import { quote } from '../common/wording.js';
import { modelOf } from '../comparison/terms/model.js';
import { checkRank } from '../posterior/composition/taxa.js';
import { MEASURE_RULES as POSTERIOR_RULES, taxaRank } from '../posterior/options.js';
import { metadataColumn } from '../table/columns.js';
import { groupCounts } from '../table/groups.js';
import { withColumns } from '../table/more-metadata.js';
import { phylogenyOf } from '../table/tree/branches.js';
import { unpackTree } from '../table/tree/read.js';
import type { Study } from '../table/types.js';
import type { Questions, ReportOptions } from './types.js';

/** Options of `diversity` that change its values, and so outdate every result made without them. */
const VALUE_RULES = {
  keepFailed: truth,
  species: POSTERIOR_RULES.species,
  tree: POSTERIOR_RULES.tree,
  richnessDepth: POSTERIOR_RULES.richnessDepth,
};

/** The questions that `diversity` takes as options. */
const MEASURE_RULES = { ...VALUE_RULES, beta: truth, hill: POSTERIOR_RULES.hill };

const column = z.object({
  name: text,
  values: z.array(text),
  type: z.enum(['categorical', 'numeric']).optional(),
});

const QUESTION_RULES = {
  by: text,
  formula: text,
  subject: text,
  addedColumns: z.array(column, { error: 'a list of columns' }),
  effort: positive,
  taxaRank,
  ...MEASURE_RULES,
  command: text,
} satisfies Record<keyof Questions, z.ZodType>;

const REPORT_RULES = {
  ...QUESTION_RULES,
  ...TASK_RULES,
  draws: whole(2, 100_000),
  seed: whole(0),
  backend: oneOf(BACKENDS),
  adapter: text,
  threads: whole(1, 1024),
  backtest: z.object({}, { error: 'a result of backtest()' }),
  saved: z.record(text, text, { error: 'the text of files by name' }),
} satisfies Record<keyof ReportOptions, z.ZodType>;

/** Finds a mistake before the long work starts. */
export function checkReportOptions(fitted: Study, options: ReportOptions): void {
  checkRules(REPORT_RULES, options);
  const { by, formula, subject, keepFailed, addedColumns = [] } = options;
  const misfit = addedColumns.find(({ values }) => values.length !== fitted.table.sampleIds.length);
  if (misfit) {
    throw new InputError(`The added column ${quote(misfit.name)} needs one value for each sample.`);
  }
  const study = withColumns(fitted, addedColumns);
  if (by !== undefined) metadataColumn(study, by, '--by');
  if (subject !== undefined) metadataColumn(study, subject, '--subject');
  if (options.taxaRank !== undefined) checkRank(study, options.taxaRank);
  if (options.tree && 'newick' in options.tree) phylogenyOf(study, options.tree);
  if (formula === undefined) return;
  modelOf({ study, counts: groupCounts(study) }, formula, { subject, keepFailed });
}

/** Checks the options, and gives them with their tree as text, in which form a run can remember it. */
export async function checkedOptions<Options extends ReportOptions>(
  fitted: Study,
  options: Options,
) {
  checkRules(REPORT_RULES, options);
  const unpacked = options.tree ? { ...options, tree: await unpackTree(options.tree) } : options;
  checkReportOptions(fitted, unpacked);
  return unpacked;
}

function pick<Rules extends object>(rules: Rules, options: Questions) {
  const entries = Object.entries(options).filter(([name]) => name in rules);
  return Object.fromEntries(entries) as Pick<Questions, keyof Rules & keyof Questions>;
}

export const pickQuestions = (options: Questions): Questions => pick(QUESTION_RULES, options);
export const measureQuestions = (options: Questions) => pick(MEASURE_RULES, options);
export const isValueQuestion = (name: string) => name in VALUE_RULES;

export const valueQuestions = (options: Questions) => pick(VALUE_RULES, options);

export function comparisonQuestions({ by, formula, subject, keepFailed }: Questions) {
  return { by, formula, subject, keepFailed };
}

export function withoutQuestions<Options extends Questions>(options: Options) {
  const entries = Object.entries(options).filter(([name]) => !(name in QUESTION_RULES));
  return Object.fromEntries(entries) as Omit<Options, keyof Questions>;
}

/** JSON writes the order Infinity as null. */
const savedHill = z.array(z.union([z.number(), z.null().transform(() => Infinity)]));

export const questionsSchema = z.object({ ...QUESTION_RULES, hill: savedHill }).partial();

export function questionsText(questions: Questions): string {
  return `${JSON.stringify(pickQuestions(questions), null, 2)}\n`;
}

export function parseQuestions(json: string, place: string): Questions {
  try {
    return questionsSchema.parse(JSON.parse(json));
  } catch {
    throw new InputError(`${place} is damaged. Delete it, and give --by and --subject again.`);
  }
}
