import { InvalidArgumentError, Option, type Command } from 'commander';
import { MAX_ALPHA } from '../../../model/priors.js';
import {
  DEFAULT_COVERAGES,
  DEFAULT_TIMES_SEEN,
  MAX_MORE_SAMPLES,
  MAX_TIMES_SEEN,
} from '../../../forecast/limits.js';
import type { NewGroup } from '../../../forecast/types.js';
import { fraction, listOf, numberWhere, positiveNumber, wholeNumber } from '../../arguments.js';
import { addForecastOptions, effortNumber } from '../../forecast-options.js';
import type { PredictFlags } from './action.js';

const alpha = numberWhere(
  (value) => value >= 0 && value <= MAX_ALPHA,
  `alpha from 0 to ${MAX_ALPHA}`,
);

function parseNewGroup(text: string): NewGroup {
  const [first, ...rest] = text.split(',');
  if (rest.length < 2 || rest.length > 3) {
    throw new InvalidArgumentError(
      'Give ALPHA,THETA,ZETA and, if wanted, EXPOSURE, such as 0.4,2,0.01.',
    );
  }
  const [theta, zeta, exposure] = rest.map(positiveNumber);
  return { alpha: alpha(first), theta, zeta, exposure };
}

/** A name may hold any character, so the last = divides. */
function parseAddedExposure(text: string, earlier: [string, number][] = []): [string, number][] {
  const [, group, amount] = /^(.+)=([^=]*)$/s.exec(text) ?? [];
  if (group === undefined) throw new InvalidArgumentError('Give GROUP=NUMBER.');
  return [...earlier, [group, positiveNumber(amount)]];
}

function parseCovariates(text: string, earlier: Record<string, string> = {}) {
  // A comma divides only where another COLUMN= follows, so that a value may hold one.
  const pairs = text.split(/,(?=[^,=]+=)/).map((pair) => {
    const [, column, value] = /^([^=]+)=(.*)$/s.exec(pair) ?? [];
    if (column === undefined)
      throw new InvalidArgumentError('Give COLUMN=VALUE, such as lane=B,volume=2.');
    return [column.trim(), value];
  });
  return { ...earlier, ...Object.fromEntries(pairs) };
}

export function register(program: Command): void {
  const command = program
    .command('predict')
    .description('forecast what more sampling would show')
    .argument('<run>', 'the folder that `phibp fit` wrote')
    .option(
      '--effort <x>',
      'added effort as a multiple of the present exposure; a list gives several (default: 1)',
      listOf(effortNumber),
    )
    .option(
      '--added-exposure <group=number>',
      'sample only this group, with this exposure at effort 1 (repeatable)',
      parseAddedExposure,
    )
    .addOption(
      new Option(
        '--covariates <column=value>',
        'at effort 1 add one such sample to every group; needs a fit with --exposure-formula',
      )
        .argParser(parseCovariates)
        .conflicts('addedExposure'),
    )
    .option(
      '--new-group <alpha,theta,zeta[,exposure]>',
      "a new group's parameters (default: those of a fitted group picked at random)",
      parseNewGroup,
    )
    .addOption(
      new Option(
        '--new-group-like <group>',
        'give the new group the parameters of this one',
      ).conflicts('newGroup'),
    )
    .option(
      '--habitat <name>',
      "the new group's habitat: one of the run's, or new (default: that of the group copied)",
    )
    .option(
      '--more-samples <n>',
      'new species in n more samples, beside the same reads spent on depth; a list gives several',
      listOf(wholeNumber(1, MAX_MORE_SAMPLES)),
    )
    .option(
      '--coverage <shares>',
      `coverages for which to find the effort (default: ${DEFAULT_COVERAGES.join(',')})`,
      listOf(fraction),
    )
    .option(
      '--max-times-seen <t>',
      `report on the species seen up to t times (default: ${DEFAULT_TIMES_SEEN})`,
      wholeNumber(1, MAX_TIMES_SEEN),
    )
    .option('--futures <n>', 'also write n whole future samples', wholeNumber(1))
    .option(
      '--entropy-draws <n>',
      'draws for the entropy of new species (default: to suit the table)',
      wholeNumber(2),
    )
    .option('--threads <n>', 'worker threads (default: all cores)', wholeNumber(1))
    .option('--out <folder>', "where to write (default: the run's folder)");
  addForecastOptions(command).action(async (path: string, flags: PredictFlags) => {
    const { predictAction } = await import('./action.js');
    await predictAction(path, flags);
  });
}
