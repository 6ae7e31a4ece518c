import type { Command } from 'commander';
import {
  addDrawOptions,
  hillOption,
  keepFailedOption,
  richnessDepthOption,
  speciesOption,
  treeOption,
} from '../../draw-options.js';
import type { DiversityFlags } from './action.js';

export function register(program: Command): void {
  const command = program
    .command('diversity')
    .description('alpha and beta diversity with intervals, coverage and a PCoA')
    .addOption(hillOption())
    .addOption(speciesOption())
    .addOption(richnessDepthOption())
    .option('--no-richness-depth', 'drop the --richness-depth that was given before')
    .addOption(treeOption())
    .option('--no-tree', 'drop the --tree that was given before')
    .addOption(keepFailedOption())
    .option('--no-keep-failed', 'drop the --keep-failed that was given before')
    .option('--no-beta', 'leave out distances and the PCoA')
    .option('--save-draws', 'also write every draw of every measure');
  addDrawOptions(command).action(async (path: string, flags: DiversityFlags) => {
    const { diversityAction } = await import('./action.js');
    await diversityAction(path, flags);
  });
}
