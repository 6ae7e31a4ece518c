import type { Command } from 'commander';
import type { Questions } from '../../../report/types.js';
import { positiveNumber } from '../../arguments.js';
import {
  keepFailedOption,
  richnessDepthOption,
  speciesOption,
  taxaRankOption,
  treeOption,
} from '../../draw-options.js';

export interface QuestionFlags extends Omit<Questions, 'command' | 'tree'> {
  tree?: string;
  figures?: string;
}

/** Adds the flags that `analyze`, `compare` and `report` share. */
export function addComparisonOptions(command: Command): Command {
  return command
    .option('--by <column>', 'compare each pair of the classes in this metadata column')
    .option(
      '--formula <formula>',
      "test these terms, each adjusted for the others, as in '~ treatment + ph'",
    )
    .option('--subject <column>', 'the column that says which samples come from one subject')
    .addOption(speciesOption())
    .addOption(richnessDepthOption())
    .addOption(treeOption())
    .addOption(keepFailedOption());
}

/** Adds the flags that change what was asked of a run before. */
export function addLaterOptions(command: Command): Command {
  command.option(
    '--metadata <file>',
    "more columns for the samples; they replace the run's of the same name",
  );
  for (const name of ['by', 'formula', 'subject', 'tree', 'richness-depth', 'keep-failed']) {
    command.option(`--no-${name}`, `drop the --${name} that was given before`);
  }
  return command;
}

/** Adds the flags that `analyze` and `report` share. */
export function addQuestionOptions(command: Command): Command {
  return addComparisonOptions(command)
    .option(
      '--effort <x>',
      'added sequencing to forecast, as a multiple of what was done (default: 1)',
      positiveNumber,
    )
    .addOption(taxaRankOption())
    .option('--beta', 'include distances and the PCoA (the default)')
    .option('--no-beta', 'leave them out, to save time with very many samples')
    .option('--figures <folder>', 'also write every figure there as SVG, with its data as TSV');
}
