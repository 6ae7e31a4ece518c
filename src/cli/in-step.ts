// Keeps the files of a run's folder in agreement: a command that changes a question also renews
// whatever was there that answered the old one.
import { readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { BackendOptions } from '../device/compute.js';
import { findBacktest } from '../node/backtest-file.js';
import { readSaved } from '../node/saved-results.js';
import { diversityFiles } from '../posterior/files.js';
import { analyzeFrom } from '../report/analyze.js';
import { REPORT_FILE, resultFiles } from '../report/files.js';
import { questionsText, valueQuestions } from '../report/questions.js';
import { EXTENSION_FILES } from '../report/sections/extensions.js';
import type { Analysis, Known, Questions, ReportOptions } from '../report/types.js';
import { COMPARISON_FILES, DIVERSITY_FILES, QUESTIONS_FILE } from '../run/names.js';
import type { Inquiry } from './inquiry.js';
import { withProgress } from './progress.js';
import { printWarnings, writeResults } from './results.js';

type Files = Parameters<typeof writeResults>[1];
type Drawing = BackendOptions & Pick<ReportOptions, 'draws' | 'seed'>;

const COMPARISONS: readonly string[] = Object.values(COMPARISON_FILES);

/** The whole analysis of an inquiry, with what other commands have left for the report. */
export async function answer(inquiry: Inquiry, flags: Drawing, known?: Known): Promise<Analysis> {
  const { run, path, folder, questions } = inquiry;
  const { draws, seed, backend, adapter, threads } = flags;
  const saved = {
    ...(await readSaved(folder, EXTENSION_FILES)),
    ...(await readSaved(path, EXTENSION_FILES)),
  };
  const backtest = await findBacktest(path);
  const options = { ...questions, draws, seed, backend, adapter, threads, saved, backtest };
  return withProgress((task) => analyzeFrom(run, { ...options, ...task }, known));
}

/** The results that answer another question than is now asked. */
function outdated({ earlier, questions }: Inquiry): readonly string[] {
  const differ = (part: (asked: Questions) => object) => {
    const [before, now] = [earlier, questions].map((asked) => JSON.stringify(part(asked)));
    return !isDeepStrictEqual(JSON.parse(before), JSON.parse(now));
  };
  if (differ((asked) => ({ ...valueQuestions(asked), keepFailed: asked.keepFailed ?? false })))
    return [...DIVERSITY_FILES, ...COMPARISONS, REPORT_FILE];
  if (differ((asked) => ({ ...asked, command: '', effort: 0, keepFailed: false }))) {
    return [...COMPARISONS, REPORT_FILE];
  }
  return differ(({ effort = 1 }) => ({ effort })) ? [REPORT_FILE] : [];
}

async function renewals(inquiry: Inquiry, lacking: string[], known: Known, flags: Drawing) {
  const saveDraws = lacking.some((name) => name.endsWith('-draws.tsv'));
  const tables = known.diversity && diversityFiles(known.diversity, { saveDraws });
  const needsAnalysis = (name: string) =>
    name === REPORT_FILE
      ? !('report' in known)
      : COMPARISONS.includes(name) && !('comparison' in known);
  if (!lacking.some(needsAnalysis)) return { ...tables };
  // The measures of `diversity` are its own choice, and need not be those of the comparison.
  const analysis = await answer(inquiry, flags, 'comparison' in known ? known : undefined);
  printWarnings(analysis.failures);
  return { ...resultFiles(analysis), ...tables };
}

/**
 * Writes a command's `own` files and its questions, and renews what they outdate, with `alsoStale`.
 * The old files go first, so that an interruption leaves gaps but no contradiction.
 */
export async function writeInStep(
  inquiry: Inquiry,
  own: Files,
  known: Known,
  flags: Drawing,
  alsoStale: readonly string[] = [],
): Promise<string> {
  const { folder, questions } = inquiry;
  const changed = outdated(inquiry);
  const stale = (await readdir(folder)).filter((name) => [...changed, ...alsoStale].includes(name));
  for (const name of stale) await rm(join(folder, name), { force: true });
  if (changed.length > 0)
    await writeResults(folder, { [QUESTIONS_FILE]: questionsText(questions) });
  const lines = [await writeResults(folder, own)];

  const lacking = stale.filter((name) => !(name in own));
  if (lacking.length === 0) return lines[0];
  const files: Files = await renewals(inquiry, lacking, known, flags);
  const renewed = lacking.filter((name) => name in files);
  await writeResults(folder, Object.fromEntries(renewed.map((name) => [name, files[name]])));
  const removed = lacking.filter((name) => !(name in files));
  if (renewed.length > 0) lines.push(`Renewed to match: ${renewed.join(', ')}.`);
  if (removed.length > 0) lines.push(`Removed, as no longer asked for: ${removed.join(', ')}.`);
  return lines.join('\n');
}
