import { resolve } from 'node:path';
import { InputError } from '../../../common/errors.js';
import { subjectColumn } from '../../../comparison/compare.js';
import { EXAMPLE_OPTIONS, exampleStudy } from '../../../report/example.js';
import { checkReportOptions, pickQuestions } from '../../../report/questions.js';
import type { Study } from '../../../table/types.js';
import { readTree, thisCommand } from '../../inquiry.js';
import { resultsFolder } from '../../results.js';
import { loadStudy, tableOptions } from '../../table-options.js';
import { fitWithFlags, printRun } from '../fit/action.js';
import type { FitFlags } from '../fit/options.js';
import type { QuestionFlags } from '../report/options.js';
import { finishAnalysis, type AnalysisPlan } from './finish.js';

export interface AnalyzeFlags extends FitFlags, QuestionFlags {
  example?: boolean;
}

function chooseStudy(table: string | undefined, flags: AnalyzeFlags): Promise<Study> {
  if (!flags.example) {
    if (table !== undefined) return loadStudy(table, flags);
    throw new InputError('Name a count table, or give --example to try a simulated study.');
  }
  if (
    table === undefined &&
    Object.values(tableOptions(flags)).every((value) => value === undefined)
  ) {
    return exampleStudy();
  }
  throw new InputError(
    '--example brings its own table and metadata. Leave out --example, or the table and the options that read it.',
  );
}

export async function analyzeAction(table: string | undefined, flags: AnalyzeFlags): Promise<void> {
  const study = await chooseStudy(table, flags);
  const usual = flags.example && flags.groupBy === undefined ? EXAMPLE_OPTIONS : {};
  const { out, backend, adapter, threads } = flags;
  const subject = subjectColumn(flags);
  const tree = await readTree(flags.tree);
  const questions = pickQuestions({ ...usual, ...flags, subject, tree, command: thisCommand() });
  checkReportOptions(study, questions);
  const figures = flags.figures && resolve(await resultsFolder(out, flags.figures));
  const plan: AnalysisPlan = { questions, figures, backend, adapter, threads };
  const run = await fitWithFlags(study, flags, JSON.stringify(plan));
  printRun(run, out);
  await finishAnalysis(run, out, plan);
}
