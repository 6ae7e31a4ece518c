import type { Command } from 'commander';
import { BACKTEST_FRACTIONS } from '../../../evaluation/limits.js';
import { fraction, listOf } from '../../arguments.js';
import type { BacktestFlags } from './action.js';
import { addRefitOptions, givenFitOptions } from '../../refit-options.js';

export function register(program: Command): void {
  const command = program
    .command('backtest')
    .description('fit a thinned table, and check its forecast of new species against the rest')
    .argument('<table>', "the count table, or a run's folder to use its table and model")
    .option(
      '--fraction <shares>',
      `the shares of the reads to fit (default: ${BACKTEST_FRACTIONS.join(',')})`,
      listOf(fraction),
    )
    .option('--no-hold-out-samples', 'leave out the fit to half of the samples')
    .option(
      '--out <folder>',
      "where to write (default: the run's folder; for a table, only print)",
    );
  addRefitOptions(command).action(async (path: string, flags: BacktestFlags) => {
    const { backtestAction } = await import('./action.js');
    await backtestAction(path, flags, await givenFitOptions(command));
  });
}
