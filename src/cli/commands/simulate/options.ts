import { Option, type Command } from 'commander';
import { MODELS } from '../../../model/priors.js';
import { PRESETS } from '../../../simulation/names.js';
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
    .addOption(seedOption());
}
