import { join } from 'node:path';
import { findBacktest } from '../../../node/backtest-file.js';
import { readRun } from '../../../node/run-folder.js';
import { readSaved } from '../../../node/saved-results.js';
import { analyzeRun } from '../../../report/analyze.js';
import { REPORT_FILE } from '../../../report/files.js';
import {
  checkReportOptions,
  parseQuestions,
  pickQuestions,
  QUESTIONS_FILE,
} from '../../../report/questions.js';
import { EXTENSION_FILES } from '../../../report/sections/extensions.js';
import type { Analysis, Questions } from '../../../report/types.js';
import { commandLine } from '../../../common/shell.js';
import { printable } from '../../../common/wording.js';
import type { DrawFlags } from '../../draw-options.js';
import { withProgress } from '../../progress.js';
import type { QuestionFlags } from './options.js';
import { printWarnings, resultsFolder, writeResults } from '../../results.js';

export interface ReportFlags extends DrawFlags, Omit<QuestionFlags, 'subject'> {
  subject?: string | false;
}

export const thisCommand = () => commandLine(process.argv.slice(2));

/** The flags, and for the rest what `analyze` was asked. */
function questionsOf(flags: ReportFlags, earlier: Questions): Questions {
  const { by = earlier.by } = flags;
  const subject = flags.subject ?? (earlier.subject !== by && earlier.subject);
  const command = [earlier.command, thisCommand()].filter(Boolean).join('\n');
  return pickQuestions({
    ...earlier,
    ...flags,
    subject: subject === false ? undefined : subject,
    command,
  });
}

export async function writeFigures(analysis: Analysis, folder?: string): Promise<void> {
  if (folder === undefined) return;
  const { allFigureFiles } = await import('../../../report/outline.js');
  await writeResults(folder, allFigureFiles(analysis));
  console.log(`The figures are in ${printable(folder)}.`);
}

/** Prints the warnings that are not among those `shown` already, and the findings. */
export function printAnalysis(
  analysis: Analysis,
  folder: string,
  shown: readonly string[] = [],
): void {
  const { warnings, failures, findings, report } = analysis;
  printWarnings(warnings.filter((text) => !shown.includes(text) && !failures.includes(text)));
  const lines = findings.flatMap(({ headline, caveats = [] }) => [
    `- ${headline}`,
    ...caveats.map((caveat) => `  Caution: ${caveat}`),
  ]);
  if (report !== '') lines.push(`Open the report in a browser: ${join(folder, REPORT_FILE)}`);
  console.log(lines.map(printable).join('\n'));
}

/** A report with a part missing is written, but the command does not pass for a success. */
export function requireWhole({ failures }: Analysis): void {
  if (failures.length > 0) throw new Error(failures.map(printable).join('\n'));
}

export async function reportAction(path: string, flags: ReportFlags): Promise<void> {
  const run = await readRun(path);
  const folder = await resultsFolder(path, flags.out);
  // The results of a zipped or read-only run are where --out has put them.
  const { [QUESTIONS_FILE]: asked = '{}', ...saved } = {
    ...(await readSaved(folder, EXTENSION_FILES)),
    ...(await readSaved(path, [QUESTIONS_FILE, ...EXTENSION_FILES])),
  };
  const { draws, seed, backend, adapter } = flags;
  const options = {
    ...questionsOf(flags, parseQuestions(asked, printable(join(path, QUESTIONS_FILE)))),
    ...{ draws, seed, backend, adapter, saved },
    backtest: await findBacktest(path),
  };
  checkReportOptions(run.study, options);
  if (flags.figures !== undefined) await resultsFolder(path, flags.figures);
  const analysis = await withProgress((task) => analyzeRun(run, { ...options, ...task }));
  if (analysis.report !== '') await writeResults(folder, { [REPORT_FILE]: analysis.report });
  printAnalysis(analysis, folder);
  await writeFigures(analysis, flags.figures);
  requireWhole(analysis);
}
