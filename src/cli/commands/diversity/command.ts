import type { Command } from 'commander';
import type { DiversityOptions } from '../../../posterior/types.js';
import {
  addDrawOptions,
  hillOption,
  keepFailedOption,
  type DrawFlags,
} from '../../draw-options.js';

type Flags = DrawFlags & DiversityOptions & { saveDraws?: boolean };

export function register(program: Command): void {
  const command = program
    .command('diversity')
    .description('alpha and beta diversity with intervals, coverage and a PCoA')
    .addOption(hillOption())
    .addOption(keepFailedOption())
    .option('--no-beta', 'leave out distances and the PCoA')
    .option('--save-draws', 'also write every draw of every measure');
  addDrawOptions(command).action(async (path: string, { out, saveDraws, ...options }: Flags) => {
    const { readRun } = await import('../../../node/run-folder.js');
    const { describeDiversity } = await import('../../../posterior/describe.js');
    const { diversity } = await import('../../../posterior/diversity.js');
    const { diversityFiles } = await import('../../../posterior/files.js');
    const { withProgress } = await import('../../progress.js');
    const { printWarnings, resultsFolder, writeResults } = await import('../../results.js');
    const run = await readRun(path);
    const folder = await resultsFolder(path, out);
    const result = await withProgress((task) => diversity(run, { ...options, ...task }));
    const written = await writeResults(folder, diversityFiles(result, { saveDraws }));
    printWarnings(result.warnings);
    console.log([...describeDiversity(result), ...result.notes, written].join('\n'));
  });
}
