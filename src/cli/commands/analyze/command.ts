import type { Command } from 'commander';
import type { AnalyzeFlags } from './action.js';
import { addFitOptions } from '../fit/options.js';
import { addQuestionOptions } from '../report/options.js';

/** The help lists its groups in the order of their first options, and `--by` is the first of all. */
const MOST_USED = 'by formula subject tree metadata taxonomy min-depth out'.split(' ');

export function register(program: Command): void {
  const command = program
    .command('analyze')
    .description('from a count table to a report: fit, diversity, predict and report in one')
    .argument('[table]', 'the count table');
  addFitOptions(addQuestionOptions(command))
    .option('--example', 'analyze a small simulated study in place of a table')
    .action(async (table: string | undefined, flags: AnalyzeFlags) => {
      const { analyzeAction } = await import('./action.js');
      await analyzeAction(table, flags);
    });
  for (const option of command.options) {
    if (MOST_USED.includes(option.name())) option.helpGroup('Most studies need only these:');
  }
}
