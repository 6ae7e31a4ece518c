// All that `analyze` does after the fit. `resume` comes here too, if `analyze` was interrupted.
import { join } from 'node:path';
import { z } from 'zod';
import { InputError } from '../../../common/errors.js';
import { shellPath } from '../../../common/shell.js';
import { printable } from '../../../common/wording.js';
import { BACKENDS } from '../../../device/names.js';
import { findBacktest } from '../../../node/backtest-file.js';
import { readSaved } from '../../../node/saved-results.js';
import { PLAN_FILE, savePlan } from '../../../node/unfinished-analysis.js';
import { analyzeRun } from '../../../report/analyze.js';
import { resultFiles } from '../../../report/files.js';
import { questionsSchema, questionsText } from '../../../report/questions.js';
import type { Questions } from '../../../report/types.js';
import { QUESTIONS_FILE } from '../../../run/names.js';
import type { Run } from '../../../run/types.js';
import { recall } from '../../inquiry.js';
import { withProgress } from '../../progress.js';
import { writeResults } from '../../results.js';
import { untilInterrupted } from '../fit/action.js';
import { printAnalysis, requireWhole, writeFigures } from '../report/action.js';

const planSchema = z.object({
  questions: questionsSchema,
  figures: z.string().optional(),
  backend: z.enum(BACKENDS).optional(),
  adapter: z.string().optional(),
  threads: z.number().optional(),
});

export type AnalysisPlan = Omit<z.infer<typeof planSchema>, 'questions'> & { questions: Questions };

export async function readPlan(folder: string): Promise<AnalysisPlan | undefined> {
  const { [PLAN_FILE]: json } = await readSaved(folder, [PLAN_FILE]);
  try {
    return json === undefined ? undefined : planSchema.parse(JSON.parse(json));
  } catch {
    const place = printable(join(folder, PLAN_FILE));
    throw new InputError(`${place} is damaged. Delete it, and use \`phibp report\`.`);
  }
}

async function afterFit(run: Run, folder: string, plan: AnalysisPlan): Promise<void> {
  const { figures, questions: planned, ...device } = plan;
  // A new fit has removed the questions of the old, so any that are there were asked since.
  const questions = (await recall(folder)) ?? planned;
  await writeResults(folder, { [QUESTIONS_FILE]: questionsText(questions) });
  const options = { ...questions, ...device, backtest: await findBacktest(folder) };
  const analysis = await untilInterrupted('Interrupted.', (signal) =>
    withProgress((task) => analyzeRun(run, { ...options, ...task, signal })),
  );
  await writeResults(folder, resultFiles(analysis));
  printAnalysis(analysis, folder, [...run.study.warnings, ...run.warnings]);
  await writeFigures(analysis, figures);
  requireWhole(analysis);
  await savePlan(folder);
}

export async function finishAnalysis(run: Run, folder: string, plan: AnalysisPlan): Promise<void> {
  try {
    await afterFit(run, folder, plan);
  } catch (error) {
    const place = shellPath(folder);
    throw new Error(
      `${error instanceof Error ? error.message : String(error)}\nThe fit is saved in ${place}. ` +
        `To go on from it: phibp report ${place}${plan.figures ? ` --figures ${shellPath(plan.figures)}` : ''}`,
      { cause: error },
    );
  }
}
