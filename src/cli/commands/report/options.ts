import type { Command } from 'commander';
import type { Questions } from '../../../report/types.js';
import { positiveNumber } from '../../arguments.js';
import { keepFailedOption } from '../../draw-options.js';

export interface QuestionFlags extends Omit<Questions, 'command'> {
  figures?: string;
}

/** Adds the flags that `analyze` and `report` share. */
export function addQuestionOptions(command: Command): Command {
  return command
    .option('--by <column>', 'compare the classes in this metadata column')
    .option('--subject <column>', 'the column that says which samples come from one subject')
    .option(
      '--effort <x>',
      'added sequencing to forecast, as a multiple of what was done (default: 1)',
      positiveNumber,
    )
    .option('--beta', 'include distances and the PCoA (the default)')
    .option('--no-beta', 'leave them out, to save time with very many samples')
    .addOption(keepFailedOption())
    .option('--figures <folder>', 'also write every figure there as SVG, with its data as TSV');
}
