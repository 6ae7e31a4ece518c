import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { printable } from '../../../common/wording.js';
import { PLAN_FILE, savePlan } from '../../../node/unfinished-analysis.js';
import { REPORT_FILE, resultFiles } from '../../../report/files.js';
import type { Analysis } from '../../../report/types.js';
import { CHECKPOINT, COMPARISON_FILES, QUESTIONS_FILE } from '../../../run/names.js';
import type { DrawFlags } from '../../draw-options.js';
import { answer, writeInStep } from '../../in-step.js';
import { openInquiry, type InquiryFlags } from '../../inquiry.js';
import { printWarnings, resultsFolder, writeResults } from '../../results.js';

export type ReportFlags = DrawFlags & InquiryFlags & { figures?: string };

/** `report` always writes these. Other tables may hold more than it asks for, and stay as they are. */
const ALWAYS: readonly string[] = [REPORT_FILE, ...Object.values(COMPARISON_FILES)];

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
  const inquiry = await openInquiry(path, flags);
  const { folder } = inquiry;
  if (flags.figures !== undefined) await resultsFolder(path, flags.figures);
  const analysis = await answer(inquiry, flags);
  const present = [QUESTIONS_FILE, ...(await readdir(folder))];
  const isWanted = (name: string) =>
    ALWAYS.includes(name) || (flags.out === undefined && !present.includes(name));
  const files = Object.entries(resultFiles(analysis)).filter(([name]) => isWanted(name));
  const written = await writeInStep(inquiry, Object.fromEntries(files), analysis, flags);
  process.stderr.write(`${written}\n`);
  printAnalysis(analysis, folder);
  await writeFigures(analysis, flags.figures);
  requireWhole(analysis);
  // Beside a checkpoint, the plan is that of a fit that is yet to replace this one.
  if (present.includes(PLAN_FILE) && !present.includes(CHECKPOINT)) await savePlan(folder);
}
