import { shellQuote } from '../../../common/shell.js';
import { printable } from '../../../common/wording.js';
import { effects } from '../../../effects/effects.js';
import { describeEffects, effectsFiles } from '../../../effects/files.js';
import type { EffectsOptions } from '../../../effects/types.js';
import { mixedFormula } from '../../../formula/design.js';
import { readInputFile } from '../../../node/read-study.js';
import { readRun } from '../../../node/run-folder.js';
import { withColumns, withMetadata } from '../../../table/more-metadata.js';
import { recall } from '../../inquiry.js';
import { withProgress } from '../../progress.js';
import { printWarnings, resultsFolder, writeResults } from '../../results.js';
import { usesColumn } from '../../../formula/parse.js';

export interface EffectsFlags extends Omit<EffectsOptions, 'subject'> {
  subject?: string | false;
  metadata?: string;
  out?: string;
}

/** The run's subject column serves unless the formula names another, or has it as a term. */
function subjectOf({ subject, formula }: EffectsFlags, remembered?: string): string | undefined {
  if (subject !== undefined) return subject === false ? undefined : subject;
  const parsed = mixedFormula(formula, '--formula');
  const isTerm = usesColumn(parsed.terms, remembered);
  if (remembered === undefined || parsed.subject !== undefined || isTerm) return undefined;
  const flag = printable(`--subject ${shellQuote(remembered)}`);
  process.stderr.write(`As asked of this run before: ${flag}\n`);
  return remembered;
}

export async function runEffects(path: string, flags: EffectsFlags): Promise<void> {
  const { metadata, out, ...options } = flags;
  const { study: stored, counts } = await readRun(path);
  const folder = await resultsFolder(path, out);
  const asked = await recall(path, folder);
  const { study, notes } = await withMetadata(
    withColumns(stored, asked?.addedColumns),
    metadata === undefined ? undefined : await readInputFile(metadata),
  );
  for (const note of notes) process.stderr.write(`${note}\n`);
  const subject = subjectOf(flags, asked?.subject);
  const result = await withProgress((task) =>
    effects({ study, counts }, { ...options, subject, ...task }),
  );
  const written = await writeResults(folder, effectsFiles(result));
  printWarnings(result.warnings);
  console.log([...describeEffects(result), ...result.notes, written].join('\n'));
}
