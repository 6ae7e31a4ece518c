import type { Command } from 'commander';
import type { AnalyzeFlags } from './action.js';
import { addFitOptions } from '../fit/options.js';
import { addQuestionOptions } from '../report/options.js';

export function register(program: Command): void {
  const command = program
    .command('analyze')
    .description('from a count table to a report: fit, diversity, predict and report in one')
    .argument('[table]', 'the count table')
    .option('--example', 'analyze a small simulated study in place of a table');
  addFitOptions(addQuestionOptions(command)).action(
    async (table: string | undefined, flags: AnalyzeFlags) => {
      const { analyzeAction } = await import('./action.js');
      await analyzeAction(table, flags);
    },
  );
}
