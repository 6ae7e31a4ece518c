import { describeDiversity } from '../../../posterior/describe.js';
import { diversity } from '../../../posterior/diversity.js';
import { diversityFiles } from '../../../posterior/files.js';
import type { DiversityOptions } from '../../../posterior/types.js';
import { isValueQuestion, valueQuestions } from '../../../report/questions.js';
import type { Questions } from '../../../report/types.js';
import type { DrawFlags } from '../../draw-options.js';
import { writeInStep } from '../../in-step.js';
import { openInquiry } from '../../inquiry.js';
import { withProgress } from '../../progress.js';
import { printWarnings } from '../../results.js';

export type DiversityFlags = DrawFlags &
  Omit<DiversityOptions, 'tree'> & { tree?: string | false; saveDraws?: boolean };

export async function diversityAction(path: string, flags: DiversityFlags): Promise<void> {
  const { out, saveDraws, tree, ...given } = flags;
  const values: Omit<Questions, 'tree'> = valueQuestions(given);
  const asked = { ...values, ...(tree !== undefined && { tree }), out };
  const inquiry = await openInquiry(path, asked, isValueQuestion);
  const options = { ...given, ...valueQuestions(inquiry.questions) };
  const result = await withProgress((task) => diversity(inquiry.run, { ...options, ...task }));
  const files = diversityFiles(result, { saveDraws });
  const written = await writeInStep(inquiry, files, { diversity: result }, flags);
  printWarnings(result.warnings);
  console.log([...describeDiversity(result), ...result.notes, written].join('\n'));
}
