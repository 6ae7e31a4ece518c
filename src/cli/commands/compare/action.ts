import { compare, planComparison } from '../../../comparison/compare.js';
import { describeComparison } from '../../../comparison/describe.js';
import { comparisonFiles } from '../../../comparison/files.js';
import { readSaved } from '../../../node/saved-results.js';
import { diversity } from '../../../posterior/diversity.js';
import { REPORT_FILE } from '../../../report/files.js';
import { comparisonQuestions, measureQuestions } from '../../../report/questions.js';
import type { DrawFlags } from '../../draw-options.js';
import { writeInStep } from '../../in-step.js';
import { openInquiry, type InquiryFlags } from '../../inquiry.js';
import { withProgress } from '../../progress.js';
import { printWarnings } from '../../results.js';

export type CompareFlags = DrawFlags & InquiryFlags;

export async function compareAction(path: string, flags: CompareFlags): Promise<void> {
  // Composition is always compared, even if `analyze` left out the distances.
  const inquiry = await openInquiry(path, { ...flags, beta: undefined });
  const { run, folder, questions } = inquiry;
  const { draws, seed, backend, adapter, threads } = flags;
  const asked = { ...comparisonQuestions(questions), seed };
  planComparison(run, asked);
  const known = await withProgress(async (task) => {
    const drawing = { draws, seed, backend, adapter, threads, ...task };
    const result = await diversity(run, { ...measureQuestions(questions), ...drawing });
    const comparison = await compare(run, { ...asked, ...task, diversity: result });
    return { diversity: result, comparison };
  });
  const tables = Object.entries(comparisonFiles(known.comparison));
  const files = Object.fromEntries(tables.map(([name, lines]) => [name, [...lines].join('')]));
  // Other draws give other figures, even for the same question.
  const before = await readSaved(folder, Object.keys(files));
  const isSame = Object.keys(files).every((name) => files[name] === before[name]);
  const written = await writeInStep(inquiry, files, known, flags, isSame ? [] : [REPORT_FILE]);
  printWarnings(known.comparison.warnings);
  console.log([...describeComparison(known.comparison), written].join('\n'));
}
