import type { Command } from 'commander';
import { addDrawOptions, hillOption } from '../../draw-options.js';
import { addComparisonOptions, addLaterOptions } from '../report/options.js';
import type { CompareFlags } from './action.js';

export function register(program: Command): void {
  const command = program
    .command('compare')
    .description('how diversity and composition differ between classes, or with covariates');
  addLaterOptions(addComparisonOptions(command)).addOption(hillOption());
  addDrawOptions(command).action(async (path: string, flags: CompareFlags) => {
    const { compareAction } = await import('./action.js');
    await compareAction(path, flags);
  });
}
