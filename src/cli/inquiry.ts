// What has been asked of a run. Every command that reads it asks the same unless it is told otherwise.
import { join } from 'node:path';
import { commandLine, shellQuote } from '../common/shell.js';
import { printable } from '../common/wording.js';
import { subjectColumn } from '../comparison/compare.js';
import { readInputFile } from '../node/read-study.js';
import { readRun } from '../node/run-folder.js';
import { readSaved } from '../node/saved-results.js';
import { checkReportOptions, parseQuestions, pickQuestions } from '../report/questions.js';
import type { Questions } from '../report/types.js';
import { QUESTIONS_FILE } from '../run/names.js';
import type { Run } from '../run/types.js';
import { joinColumns, withColumns, withMetadata } from '../table/more-metadata.js';
import { unpackTree } from '../table/tree/read.js';
import { resultsFolder } from './results.js';

type Droppable = 'by' | 'formula' | 'subject' | 'tree';

/** False, from a flag such as --no-subject, drops what was asked before. */
export type InquiryFlags = Omit<Questions, Droppable | 'richnessDepth'> & {
  [Name in Droppable]?: string | false;
} & { richnessDepth?: number | false; metadata?: string; out?: string };

export interface Inquiry {
  /** With the metadata that were added since the fit. */
  run: Run;
  /** Where the run is, and where its results go. */
  path: string;
  folder: string;
  earlier: Questions;
  questions: Questions;
}

export const thisCommand = () => commandLine(process.argv.slice(2));

/** The results of a zipped or read-only run are where --out has put them, and so are its questions. */
export async function recall(path: string, folder = path): Promise<Questions | undefined> {
  for (const place of [folder, path]) {
    const { [QUESTIONS_FILE]: json } = await readSaved(place, [QUESTIONS_FILE]);
    if (json !== undefined) return parseQuestions(json, printable(join(place, QUESTIONS_FILE)));
  }
  return undefined;
}

export async function readTree(path?: string | false): Promise<Questions['tree']> {
  return path ? unpackTree(await readInputFile(path)) : undefined;
}

function merged(earlier: Questions, flags: InquiryFlags, tree: Questions['tree']): Questions {
  const latest = (name: Exclude<Droppable, 'tree'>) => {
    const value = flags[name] ?? earlier[name];
    return value === false ? undefined : value;
  };
  const formula = latest('formula');
  const subject = subjectColumn({ formula, subject: flags.subject || undefined });
  return pickQuestions({
    ...earlier,
    ...flags,
    by: latest('by'),
    formula,
    subject: subject ?? latest('subject'),
    richnessDepth: (flags.richnessDepth ?? earlier.richnessDepth) || undefined,
    tree: flags.tree === undefined ? earlier.tree : tree,
    command: [earlier.command, thisCommand()].filter(Boolean).join('\n'),
  });
}

/** The remembered questions among `relevant` that no flag repeats, as flags. */
function inherited(questions: Questions, flags: InquiryFlags, relevant: (name: string) => boolean) {
  return Object.entries(questions).flatMap(([name, value]) => {
    if (!relevant(name) || name in flags || name === 'command') return [];
    const flag = `--${name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
    if (name === 'tree' && questions.tree) return [`${flag} ${shellQuote(questions.tree.name)}`];
    if (value === true) return [flag];
    if (typeof value === 'number') return [`${flag} ${value}`];
    return typeof value === 'string' ? [`${flag} ${shellQuote(value)}`] : [];
  });
}

/** Opens a run for a command, and says which of the `relevant` questions it takes from before. */
export async function openInquiry(
  path: string,
  flags: InquiryFlags,
  relevant: (name: string) => boolean = () => true,
): Promise<Inquiry> {
  const fitted = await readRun(path);
  const folder = await resultsFolder(path, flags.out);
  const earlier = (await recall(path, folder)) ?? {};
  const file = flags.metadata === undefined ? undefined : await readInputFile(flags.metadata);
  const { columns, notes } = await withMetadata(fitted.study, file);
  const questions = merged(earlier, flags, await readTree(flags.tree));
  if (file) questions.addedColumns = joinColumns(earlier.addedColumns ?? [], columns);
  const kept = inherited(questions, flags, relevant);
  if (kept.length > 0) notes.push(printable(`As asked of this run before: ${kept.join(' ')}`));
  for (const note of notes) process.stderr.write(`${note}\n`);
  checkReportOptions(fitted.study, questions);
  const run = { ...fitted, study: withColumns(fitted.study, questions.addedColumns) };
  return { run, path, folder, earlier, questions };
}
