import type { Command } from 'commander';
import type { CompareOptions } from '../../../comparison/types.js';
import {
  addDrawOptions,
  hillOption,
  keepFailedOption,
  type DrawFlags,
} from '../../draw-options.js';

type Flags = DrawFlags & CompareOptions;

export function register(program: Command): void {
  const command = program
    .command('compare')
    .description('differences in diversity and composition between classes of samples')
    .requiredOption('--by <column>', 'the metadata column that holds the classes')
    .option('--subject <column>', 'the column that says which samples come from one subject')
    .addOption(keepFailedOption())
    .addOption(hillOption());
  addDrawOptions(command).action(async (path: string, { out, ...options }: Flags) => {
    const { readRun } = await import('../../../node/run-folder.js');
    const { compare } = await import('../../../comparison/compare.js');
    const { describeComparison } = await import('../../../comparison/describe.js');
    const { comparisonFiles } = await import('../../../comparison/files.js');
    const { withProgress } = await import('../../progress.js');
    const { printWarnings, resultsFolder, writeResults } = await import('../../results.js');
    const run = await readRun(path);
    const folder = await resultsFolder(path, out);
    const result = await withProgress((task) => compare(run, { ...options, ...task }));
    const written = await writeResults(folder, comparisonFiles(result));
    printWarnings(result.warnings);
    console.log([...describeComparison(result), ...result.notes, written].join('\n'));
  });
}
