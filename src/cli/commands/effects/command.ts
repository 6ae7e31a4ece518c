import { Option, type Command } from 'commander';
import type { EffectsFlags } from './action.js';
import { EFFECT_FAMILIES, EFFECT_PRIORS, EFFECTS_DEFAULTS } from '../../../effects/names.js';
import { addBackendOptions, numberWhere, seedOption, wholeNumber } from '../../arguments.js';

export function register(program: Command): void {
  const { family, prior, falseSignRate, chains, warmup, draws, thin } = EFFECTS_DEFAULTS;
  const command = program
    .command('effects')
    .description("how each species' share of the reads, or its presence, changes with covariates")
    .argument('<run>', 'a finished run')
    .requiredOption('--formula <formula>', "columns of the metadata, as in '~ treatment + ph'")
    .option(
      '--subject <column>',
      "the column that says which samples come from one subject, cage or plot (default: the run's)",
    )
    .option('--no-subject', "take every sample as independent, whatever the run's subject column")
    .addOption(
      new Option('--family <name>', 'negative binomial with a depth offset, or Bernoulli')
        .choices(EFFECT_FAMILIES)
        .default(family),
    )
    .addOption(
      new Option('--prior <name>', 'shrink effects across species, or fit each species alone')
        .choices(EFFECT_PRIORS)
        .default(prior),
    )
    .option(
      '--min-samples <n>',
      'leave out species found in fewer samples (default: 5% of the samples, and at least 3)',
      wholeNumber(1),
    )
    .option(
      '--false-sign-rate <rate>',
      'the expected share of discoveries that are wrong in sign, or negligible',
      numberWhere((rate) => rate > 0 && rate < 0.5, 'a number above 0 and below 0.5'),
      falseSignRate,
    )
    .option(
      '--metadata <file>',
      "more columns for the samples; they replace the run's of the same name",
    )
    .option('--out <folder>', "where to write (default: the run's folder)")
    .option('--chains <n>', 'chains for each species', wholeNumber(1, 1024), chains)
    .option('--warmup <n>', 'warm-up sweeps', wholeNumber(0, 100_000), warmup)
    .option('--draws <n>', 'draws per chain', wholeNumber(4, 100_000), draws)
    .option('--thin <n>', 'sweeps per draw', wholeNumber(1, 1000), thin)
    .addOption(seedOption());
  addBackendOptions(command).action(async (path: string, flags: EffectsFlags) => {
    const { runEffects } = await import('./action.js');
    await runEffects(path, flags);
  });
}
