import { Option, type Command } from 'commander';
import type { AbundanceFlags } from './action.js';
import { positiveNumber, wholeNumber } from '../../arguments.js';
import { addDrawOptions, taxaRankOption, speciesOption } from '../../draw-options.js';

/** Names may hold commas, so lists are split only once the run's names are known. */
const repeated = (text: string, earlier: string[] = []) => [...earlier, text];

export function register(program: Command): void {
  const command = program
    .command('abundance')
    .description('rates and shares with intervals, the evidence on each zero, latent clusters')
    .option('--features <ids>', 'only these features, separated by commas', repeated)
    .option('--top <n>', 'only this many features, those with the most reads', wholeNumber(1))
    .addOption(
      new Option('--all', 'every feature, however large the table').conflicts(['features', 'top']),
    )
    .option('--groups <names>', 'only these groups, separated by commas', repeated)
    .option(
      '--effort <x>',
      'added reads, as a multiple of those so far, for zeros',
      positiveNumber,
      1,
    )
    .addOption(speciesOption())
    .addOption(taxaRankOption())
    .option('--clusters', 'also write the latent clusters of each non-zero count')
    .addOption(
      new Option('--cluster-draws <n>', 'draws of the clusters to write in full (default: 1)')
        .argParser(wholeNumber(0, 100_000))
        .implies({ clusters: true }),
    );
  addDrawOptions(command).action(async (path: string, flags: AbundanceFlags) => {
    const { runAbundance } = await import('./action.js');
    await runAbundance(path, flags);
  });
}
