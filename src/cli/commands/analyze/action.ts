import { InputError } from '../../../common/errors.js';
import { findBacktest } from '../../../node/backtest-file.js';
import { analyzeRun } from '../../../report/analyze.js';
import { EXAMPLE_OPTIONS, exampleStudy } from '../../../report/example.js';
import { resultFiles } from '../../../report/files.js';
import {
  checkReportOptions,
  pickQuestions,
  QUESTIONS_FILE,
  questionsText,
} from '../../../report/questions.js';
import type { Questions } from '../../../report/types.js';
import type { Run } from '../../../run/types.js';
import { shellPath } from '../../../common/shell.js';
import type { Study } from '../../../table/types.js';
import { fitWithFlags, printRun } from '../fit/action.js';
import type { FitFlags } from '../fit/options.js';
import { withProgress } from '../../progress.js';
import { printAnalysis, requireWhole, thisCommand, writeFigures } from '../report/action.js';
import type { QuestionFlags } from '../report/options.js';
import { resultsFolder, writeResults } from '../../results.js';
import { loadStudy, tableOptions } from '../../table-options.js';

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

async function afterFit(run: Run, questions: Questions, flags: AnalyzeFlags): Promise<void> {
  const { out, backend, adapter, threads } = flags;
  // First, so that `phibp report` knows the questions even if this process is killed.
  await writeResults(out, { [QUESTIONS_FILE]: questionsText(questions) });
  const options = { ...questions, backend, adapter, threads, backtest: await findBacktest(out) };
  const analysis = await withProgress((task) => analyzeRun(run, { ...options, ...task }));
  await writeResults(out, resultFiles(analysis));
  printAnalysis(analysis, out, [...run.study.warnings, ...run.warnings]);
  await writeFigures(analysis, flags.figures);
  requireWhole(analysis);
}

export async function analyzeAction(table: string | undefined, flags: AnalyzeFlags): Promise<void> {
  const study = await chooseStudy(table, flags);
  const usual = flags.example && flags.groupBy === undefined ? EXAMPLE_OPTIONS : {};
  const questions = pickQuestions({ ...usual, ...flags, command: thisCommand() });
  checkReportOptions(study, questions);
  if (flags.figures !== undefined) await resultsFolder(flags.out, flags.figures);
  const run = await fitWithFlags(study, flags);
  printRun(run, flags.out);
  try {
    await afterFit(run, questions, flags);
  } catch (error) {
    const folder = shellPath(flags.out);
    throw new Error(
      `${error instanceof Error ? error.message : String(error)}\nThe fit is saved in ${folder}. ` +
        `To go on from it: phibp report ${folder} (and diversity, compare or predict for their tables).`,
      { cause: error },
    );
  }
}
