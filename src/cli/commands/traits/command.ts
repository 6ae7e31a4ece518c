import { Option, type Command } from 'commander';
import { TRAIT_FAMILIES, TRAITS_DEFAULTS } from '../../../traits/names.js';
import type { TraitsOptions } from '../../../traits/types.js';
import { seedOption, wholeNumber } from '../../arguments.js';

interface Flags extends TraitsOptions {
  traits: string;
  out?: string;
}

export function register(program: Command): void {
  const { formula, chains, warmup, draws } = TRAITS_DEFAULTS;
  program
    .command('traits')
    .description('regress a trait of strains on their fitness and on covariates of their groups')
    .argument('<run>', 'a run that was fitted with --species-rank')
    .requiredOption('--traits <file>', 'a table with a row per feature, or per feature and group')
    .option('--trait <column>', 'the column to explain (default: the only one)')
    .option('--formula <formula>', "as in '~ log(fitness) + treatment'", formula)
    .addOption(
      new Option('--family <name>', 'the kind of trait (default: by its values)').choices(
        TRAIT_FAMILIES,
      ),
    )
    .option('--out <folder>', "where to write (default: the run's folder)")
    .option('--chains <n>', 'chains', wholeNumber(1, 1024), chains)
    .option('--warmup <n>', 'warm-up iterations', wholeNumber(0, 100_000), warmup)
    .option('--draws <n>', 'draws per chain', wholeNumber(4, 100_000), draws)
    .addOption(seedOption())
    .action(run);
}

async function run(path: string, { traits: table, out, ...options }: Flags): Promise<void> {
  const { describeTraits, traitsFiles } = await import('../../../traits/files.js');
  const { traits } = await import('../../../traits/traits.js');
  const { readInputFile } = await import('../../../node/read-study.js');
  const { readRun } = await import('../../../node/run-folder.js');
  const { withProgress } = await import('../../progress.js');
  const { printWarnings, resultsFolder, writeResults } = await import('../../results.js');

  const [fitted, file] = [await readRun(path), await readInputFile(table)];
  const folder = await resultsFolder(path, out);
  const result = await withProgress((task) => traits(fitted, file, { ...options, ...task }));
  const written = await writeResults(folder, traitsFiles(result));
  printWarnings(result.warnings);
  console.log([...describeTraits(result), ...result.notes, written].join('\n'));
}
