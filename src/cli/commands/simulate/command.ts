import { Option, type Command } from 'commander';
import { InputError } from '../../../common/errors.js';
import { EFFECT_FAMILIES } from '../../../effects/names.js';
import { EXTENSIONS } from '../../../simulation/names.js';
import type { ExtensionOptions } from '../../../simulation/variants/types.js';
import { anyNumber, listOf, numberWhere, positiveNumber } from '../../arguments.js';
import { addSimulateOptions } from './options.js';

interface Flags extends Partial<ExtensionOptions> {
  out: string;
  force?: boolean;
}

function addExtensionOptions(command: Command): Command {
  return command
    .addOption(
      new Option('--extension <name>', 'draw from an extension, with covariates or traits').choices(
        EXTENSIONS,
      ),
    )
    .option(
      '--coefficients <list>',
      'true coefficients, for exposure and strains',
      listOf(anyNumber),
    )
    .option('--exposure-noise <cv>', 'scatter round the formula, for exposure', positiveNumber)
    .addOption(new Option('--family <name>', 'the GLM, for effects').choices(EFFECT_FAMILIES))
    .option(
      '--share <fraction>',
      'the share of effects that are not negligible, for effects (default: 0.3)',
      numberWhere((share) => share >= 0 && share <= 1, 'a number from 0 to 1'),
    );
}

export function register(program: Command): void {
  const command = program
    .command('simulate')
    .description('draw a count table from the model, with its true values')
    .requiredOption('--out <table>', 'NAME.tsv; the other files are written beside it');
  addExtensionOptions(addSimulateOptions(command))
    .option('--force', 'replace files that are not from an earlier simulation')
    .addHelpText('after', '\nA list is comma-separated, and is repeated if it is too short.')
    .action(run);
}

async function draw({ extension, ...options }: Partial<ExtensionOptions>) {
  if (extension) {
    const { extensionFiles, simulateExtension } =
      await import('../../../simulation/variants/simulate.js');
    const simulation = await simulateExtension({ extension, ...options });
    return { study: simulation.study, files: extensionFiles(simulation) };
  }
  const { coefficients, exposureNoise, family, share } = options;
  if ((coefficients ?? exposureNoise ?? family ?? share) !== undefined) {
    throw new InputError(
      '--coefficients, --exposure-noise, --family and --share need --extension.',
    );
  }
  const { plannedShape, simulate } = await import('../../../simulation/simulate.js');
  const { simulationFiles } = await import('../../../simulation/files.js');
  const { refuseHugeFile } = await import('../../../node/simulation-files.js');
  const { withProgress } = await import('../../progress.js');
  const { species, samples } = plannedShape(options);
  refuseHugeFile(species, samples);
  const simulation = await withProgress((task) => simulate({ ...options, ...task }));
  return { study: simulation.study, files: simulationFiles(simulation) };
}

async function run({ out, force, ...options }: Flags): Promise<void> {
  const { refuseHugeFile, simulationStem, writeSimulation } =
    await import('../../../node/simulation-files.js');
  const stem = simulationStem(out);
  const { study, files } = await draw(options);
  const { table, warnings } = study;
  refuseHugeFile(table.featureIds.length, table.sampleIds.length);
  const paths = await writeSimulation(stem, files, force);
  const reads = table.cells.count.reduce((total, count) => total + count, 0);
  for (const warning of warnings) process.stderr.write(`warning: ${warning}\n`);
  process.stderr.write(
    `Drew ${table.featureIds.length} species and ${reads} reads in ${table.sampleIds.length} ` +
      `samples.\nWrote ${paths.join(', ')}\n`,
  );
}
