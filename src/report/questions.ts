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
import { metadataColumn } from '../table/columns.js';
import type { Study } from '../table/types.js';
import type { Questions, ReportOptions } from './types.js';

export { QUESTIONS_FILE } from '../run/names.js';

/** The questions that `diversity` takes as options. */
const MEASURE_RULES = { beta: truth, keepFailed: truth };

const QUESTION_RULES = {
  by: text,
  subject: text,
  effort: positive,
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
export function checkReportOptions(study: Study, options: ReportOptions): void {
  checkRules(REPORT_RULES, options);
  const { by, subject } = options;
  if (by !== undefined) metadataColumn(study, by, '--by');
  if (subject === undefined) return;
  if (by === undefined)
    throw new InputError('--subject needs --by, the column of the classes to compare.');
  metadataColumn(study, subject, '--subject');
}

function pick<Rules extends object>(rules: Rules, options: Questions) {
  const entries = Object.entries(options).filter(([name]) => name in rules);
  return Object.fromEntries(entries) as Pick<Questions, keyof Rules & keyof Questions>;
}

export const pickQuestions = (options: Questions): Questions => pick(QUESTION_RULES, options);
export const measureQuestions = (options: Questions) => pick(MEASURE_RULES, options);

export function withoutQuestions<Options extends Questions>(options: Options) {
  const entries = Object.entries(options).filter(([name]) => !(name in QUESTION_RULES));
  return Object.fromEntries(entries) as Omit<Options, keyof Questions>;
}

export function questionsText(questions: Questions): string {
  return `${JSON.stringify(pickQuestions(questions), null, 2)}\n`;
}

export function parseQuestions(json: string, place: string): Questions {
  try {
    return z.object(QUESTION_RULES).partial().parse(JSON.parse(json));
  } catch {
    throw new InputError(`${place} is damaged. Delete it, and give --by and --subject again.`);
  }
}
