import { Option, type Command } from 'commander';
import { SPECIES_SETS } from '../posterior/names.js';
import type { DrawOptions } from '../posterior/types.js';
import { SPECIES_RANKS } from '../table/taxa/names.js';
import { addBackendOptions, listOf, numberWhere, seedOption, wholeNumber } from './arguments.js';

export interface DrawFlags extends DrawOptions {
  out?: string;
}

/** Adds the run and the flags that fill `DrawFlags`. */
export function addDrawOptions(command: Command): Command {
  command
    .argument('<run>', 'the folder that `phibp fit` wrote')
    .option('--out <folder>', "where to write (default: the run's folder)")
    .option(
      '--draws <n>',
      'posterior draws (default: 400, and fewer for a large table)',
      wholeNumber(2, 100_000),
    )
    .addOption(seedOption());
  return addBackendOptions(command);
}

export function hillOption(): Option {
  const finite = numberWhere(
    (order) => order >= 0 && order <= 1000,
    'orders from 0 to 1000, or inf',
  );
  return new Option(
    '--hill <orders>',
    'orders of Hill numbers, such as 0.5,1,2,inf (default: 1,2)',
  ).argParser(listOf((text) => (/^inf(inity)?$/i.test(text) ? Infinity : finite(text))));
}

export function speciesOption(): Option {
  return new Option(
    '--species <set>',
    "count the species that no sample has shown, or only the table's (default: all)",
  ).choices(SPECIES_SETS);
}

export function richnessDepthOption(): Option {
  return new Option(
    '--richness-depth <n>',
    'the reads at which richness is taken (default: the median depth, or twice the least if lower)',
  ).argParser(wholeNumber(1));
}

export function keepFailedOption(): Option {
  return new Option(
    '--keep-failed',
    'keep samples with almost no reads in comparisons, ordinations and findings',
  );
}

export function treeOption(): Option {
  return new Option('--tree <file>', 'a Newick or .qza tree of the features, for weighted UniFrac');
}

export function taxaRankOption(): Option {
  return new Option(
    '--taxa-rank <rank>',
    'the rank at which to sum shares (default: phylum, or lower if one phylum dominates)',
  ).choices(SPECIES_RANKS);
}
