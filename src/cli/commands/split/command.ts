import type { Command } from 'commander';
import { fraction, seedOption } from '../../arguments.js';
import type { SplitFlags } from './action.js';
import { addTableOptions } from '../../table-options.js';

export function register(program: Command): void {
  const command = program
    .command('split')
    .description("share a table's reads at random between a training and a test table")
    .argument('<table>', "the count table, or a run's folder to apply its curve of detection too")
    .option('--fraction <f>', 'the chance that a read goes to the training table', fraction, 0.5)
    .requiredOption('--train <file>', 'the training table to write, as TSV')
    .requiredOption('--test <file>', 'the test table to write, as TSV')
    .option('--force', 'replace files that are already there')
    .addOption(seedOption());
  addTableOptions(command.optionsGroup('Reading the table:'))
    .optionsGroup('Options:')
    .action(async (table: string, flags: SplitFlags) => {
      const { splitAction } = await import('./action.js');
      await splitAction(table, flags);
    });
}
