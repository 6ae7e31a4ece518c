import { Option, type Command } from 'commander';
import { MODELS } from '../../../model/priors.js';
import { DETECTION_KINDS } from '../../../model/detection.js';
import { DIVERSITY_SPECIES, PRESETS } from '../../../simulation/names.js';
import { anyNumber, listOf, positiveNumber, seedOption, wholeNumber } from '../../arguments.js';

/** Adds the flags that fill `SimulateOptions`. */
export function addSimulateOptions(command: Command): Command {
  const positives = listOf(positiveNumber);
  return command
    .addOption(
      new Option('--preset <name>', "a small realistic study, or the paper's simulation")
        .choices(PRESETS)
        .default('example'),
    )
    .addOption(new Option('--model <name>', 'family of the parameters').choices(MODELS))
    .option('--groups <n>', 'number of groups', wholeNumber(1))
    .option('--samples <list>', 'samples in each group', listOf(wholeNumber(1)))
    .option('--exposure <list>', 'exposure of each sample', positives)
    .option('--species <n>', 'expected number of species; sets theta0', positiveNumber)
    .option('--alpha0 <x>', 'below 1; below 0 the species pool is finite', anyNumber)
    .option('--theta0 <x>', 'global mass', positiveNumber)
    .option('--alpha <list>', 'by group, from 0 to 0.99', listOf(anyNumber))
    .option('--theta <list>', 'by group', positives)
    .option('--zeta <list>', 'by group', positives)
    .addOption(
      new Option(
        '--detection <kind>',
        'drop small counts of cells, or species with small totals',
      ).choices(['none', ...DETECTION_KINDS]),
    )
    .option('--detection-floor <x>', "the curve's height at one read (default: 0.01)", anyNumber)
    .option('--detection-midpoint <x>', 'log of the count half way up (default: 1.5)', anyNumber)
    .option('--detection-slope <x>', "the curve's steepness (default: 2)", positiveNumber)
    .option('--habitats <n>', 'number of habitats among the groups', wholeNumber(2))
    .option('--habitat-shape <x>', 'smaller makes them differ more (default: 0.3)', positiveNumber)
    .option('--from-prior', 'draw the parameters that are not given from the priors')
    .option(
      '--test-effort <list>',
      'also draw a test table at this multiple of exposure',
      positives,
    )
    .option('--latent', 'also write the latent clusters and rates')
    .option(
      '--prior-diversity <n>',
      'also write the diversity expected from n such studies',
      wholeNumber(2),
    )
    .addOption(
      new Option(
        '--diversity-species <which>',
        "true diversity of all species (default), or of the table's",
      ).choices(DIVERSITY_SPECIES),
    )
    .addOption(seedOption());
}
