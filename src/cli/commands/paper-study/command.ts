import type { Command } from 'commander';
import { PAPER_SETTINGS } from '../../../evaluation/limits.js';
import type { EvaluateOptions } from '../../../evaluation/types.js';
import { fraction } from '../../arguments.js';
import { testEffortOption } from '../../forecast-options.js';
import { addRefitOptions, givenFitOptions, type RefitFlags } from '../../refit-options.js';
import { loadStudy } from '../../table-options.js';

interface Flags extends RefitFlags, Pick<EvaluateOptions, 'effort'> {
  out: string;
  test?: string;
  fraction?: number;
}

/** Here these flags of `fit` have the paper's defaults. */
const HELP: Record<string, string> = {
  '--zeta': `learn, or a fixed number (default: ${PAPER_SETTINGS.zeta})`,
  '--exposure': `sampling effort of each sample: depth, equal, a metadata column or a number (default: ${PAPER_SETTINGS.exposure})`,
};

export function register(program: Command): void {
  const command = program
    .command('paper-study')
    .description("repeat the paper's real-data study, gg against gamma, and draw its figures")
    .argument('<table>', 'the count table')
    .requiredOption('--out <folder>', 'where to write the figures and their data')
    .option('--test <table>', 'held-out reads, read as the table is (default: split the table)')
    .option('--fraction <f>', 'the share of the reads to fit in a split (default: 0.5)', fraction)
    .addOption(testEffortOption());
  addRefitOptions(command, ['--model']).action(run);
  for (const option of command.options)
    option.description = HELP[option.long ?? ''] ?? option.description;
}

async function run(table: string, flags: Flags, command: Command): Promise<void> {
  const { describePaperStudy, paperStudy } = await import('../../../evaluation/paper-study.js');
  const { paperStudyFiles } = await import('../../../report/paper-study.js');
  const { withProgress } = await import('../../progress.js');
  const { printWarnings, resultsFolder, writeResults } = await import('../../results.js');
  const { out, fraction, effort } = flags;
  const study = await loadStudy(table, flags);
  const test = flags.test === undefined ? undefined : await loadStudy(flags.test, flags);
  const options = { ...(await givenFitOptions(command)), test, fraction, effort };
  const folder = await resultsFolder(table, out);
  const result = await withProgress((task) => paperStudy(study, { ...options, ...task }));
  const written = await writeResults(folder, paperStudyFiles(result));
  printWarnings(result.warnings);
  console.log([...describePaperStudy(result), written].join('\n'));
}
