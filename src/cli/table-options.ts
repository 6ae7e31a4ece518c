import { Option, type Command } from 'commander';
import type { ReadFileOptions } from '../node/read-study.js';
import type { Study } from '../table/types.js';
import { listOf, wholeNumber } from './arguments.js';

const repeated = (text: string, earlier: string[] = []) => [...earlier, text];

/** Adds the flags that fill `ReadFileOptions`. */
export function addTableOptions(command: Command): Command {
  return command
    .option('--metadata <file>', 'a table with one row per sample')
    .option('--taxonomy <file>', 'a table or .qza with one lineage per feature')
    .addOption(
      new Option('--samples-as <side>', 'where the samples are (default: detected)').choices([
        'rows',
        'columns',
      ]),
    )
    .option('--sheet <name>', 'the sheet of counts in an .xlsx file')
    .option('--metadata-sheet <name>', 'the sheet of sample metadata in an .xlsx file')
    .option('--label <label>', 'the distance label in a mothur file (default: the first)')
    .option('--rank <rank>', 'the one rank to keep of nested ranks, such as species')
    .option(
      '--leave-out <names>',
      'rows or columns that are not counts, separated by commas',
      listOf(String),
    )
    .option('--samples <ids>', 'keep only these samples, separated by commas', listOf(String))
    .option('--where <column=value>', 'keep only matching samples; also != (repeatable)', repeated)
    .option(
      '--exclude-taxa <words>',
      'leave out features whose lineage has one of these words, such as chloroplast,mitochondria',
      listOf(String),
    )
    .option('--min-depth <reads>', 'leave out samples with fewer reads', wholeNumber(0));
}

/** The table's share of a command's flags. */
export function tableOptions(flags: ReadFileOptions): ReadFileOptions {
  const { metadata, taxonomy, samplesAs, sheet, metadataSheet, label, rank, leaveOut } = flags;
  const { samples, where, excludeTaxa, minDepth } = flags;
  const layout = { samplesAs, sheet, metadataSheet, label, rank, leaveOut };
  return { metadata, taxonomy, ...layout, samples, where, excludeTaxa, minDepth };
}

/** Reads a command's table, and tells the user on standard error how it was read. */
export async function loadStudy(path: string, flags: ReadFileOptions): Promise<Study> {
  const { readStudyFile } = await import('../node/read-study.js');
  const study = await readStudyFile(path, tableOptions(flags));
  for (const note of study.source.notes) process.stderr.write(`${note}\n`);
  for (const warning of study.warnings) process.stderr.write(`warning: ${warning}\n`);
  return study;
}
