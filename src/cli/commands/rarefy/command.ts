import type { Command } from 'commander';
import { seedOption, wholeNumber } from '../../arguments.js';
import type { RarefyFlags } from './action.js';

export function register(program: Command): void {
  program
    .command('rarefy')
    .description('write the table that the pipeline would have given at a common depth')
    .argument('<run>', 'the folder that `phibp fit` wrote')
    .requiredOption(
      '--depth <n>',
      'reads a sample; samples with fewer are left out',
      wholeNumber(1),
    )
    .requiredOption('--out <table>', 'the table to write, as TSV')
    .option('--force', 'replace a file that is already there')
    .addOption(seedOption())
    .action(async (path: string, flags: RarefyFlags) => {
      const { rarefyAction } = await import('./action.js');
      await rarefyAction(path, flags);
    });
}
