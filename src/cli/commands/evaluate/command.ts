import type { Command } from 'commander';
import type { EvaluateFlags } from './action.js';
import { addForecastOptions, testEffortOption } from '../../forecast-options.js';
import { addTableOptions } from '../../table-options.js';

export function register(program: Command): void {
  const command = program
    .command('evaluate')
    .description('score one or more runs on held-out reads of their samples')
    .argument('<runs...>', 'folders that `phibp fit` wrote')
    .requiredOption('--test <table>', 'the held-out table, with the same sample and feature IDs')
    .addOption(testEffortOption())
    .option(
      '--out <folder>',
      "where to write (default: each run's folder); for several runs, also a table of them all",
    );
  addTableOptions(addForecastOptions(command).optionsGroup('Reading the test table:'))
    .optionsGroup('Options:')
    .action(async (paths: string[], flags: EvaluateFlags) => {
      const { evaluateAction } = await import('./action.js');
      await evaluateAction(paths, flags);
    });
}
