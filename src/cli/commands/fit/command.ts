import type { Command } from 'commander';
import { addFitOptions, type FitFlags } from './options.js';
import { loadStudy } from '../../table-options.js';

export function register(program: Command): void {
  const command = program
    .command('fit')
    .description('sample the posterior of a count table, and write a run')
    .argument('<table>', 'the count table');
  addFitOptions(command).action(async (table: string, flags: FitFlags) => {
    const { fitWithFlags, printNextSteps, printRun } = await import('./action.js');
    const run = await fitWithFlags(await loadStudy(table, flags), flags);
    printRun(run, flags.out);
    printNextSteps(run, flags.out);
  });
}
