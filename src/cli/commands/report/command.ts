import type { Command } from 'commander';
import { addDrawOptions } from '../../draw-options.js';
import type { ReportFlags } from './action.js';
import { addLaterOptions, addQuestionOptions } from './options.js';

export function register(program: Command): void {
  const command = program
    .command('report')
    .description('write report.html for a run: findings, figures and methods on one offline page');
  addLaterOptions(addQuestionOptions(command));
  addDrawOptions(command).action(async (path: string, flags: ReportFlags) => {
    const { reportAction } = await import('./action.js');
    await reportAction(path, flags);
  });
}
