import { InvalidArgumentError, Option, type Command } from 'commander';
import { MAX_RHAT, MIN_ESS } from '../../../diagnostics/targets.js';
import { EXPOSURE_SCOPES } from '../../../run/names.js';
import { SPECIES_RANKS, UNASSIGNED_RULES } from '../../../table/taxa/names.js';
import { DETECTION_KINDS } from '../../../model/detection.js';
import { DEFAULT_LAYER_PRIORS, DEFAULT_PRIORS, MODELS } from '../../../model/priors.js';
import type { ReadFileOptions } from '../../../node/read-study.js';
import type { Shard } from '../../../run/types.js';
import { CHECKPOINT_SECONDS, DRAW_CAP, KEPT_DRAWS, SAMPLERS } from '../../../fit/defaults.js';
import type { FitOptions } from '../../../fit/options.js';
import {
  addBackendOptions,
  anyNumber,
  numberWhere,
  positiveNumber,
  seedOption,
  wholeNumber,
} from '../../arguments.js';
import { addTableOptions } from '../../table-options.js';

export interface FitFlags extends FitOptions, ReadFileOptions {
  out: string;
  force?: boolean;
  prior?: FitOptions['priors'];
}

const PRIOR_NAMES = Object.keys({ ...DEFAULT_PRIORS, ...DEFAULT_LAYER_PRIORS });

function parseZeta(text: string): 'learn' | number {
  if (text === 'learn') return text;
  return numberWhere((value) => value > 0, '"learn" or a number above 0')(text);
}

function parseExposure(text: string): string | number {
  return Number(text) > 0 && Number(text) < Infinity ? Number(text) : text;
}

function parsePrior(text: string, earlier: FitFlags['prior']): FitFlags['prior'] {
  const [, name, mean, sd] = /^(\w+)=([^,]+),([^,]+)$/.exec(text) ?? [];
  if (!PRIOR_NAMES.includes(name)) {
    throw new InvalidArgumentError(
      `Give NAME=MEAN,SD, such as theta=0,2. The names are ${PRIOR_NAMES.join(', ')}.`,
    );
  }
  return { ...earlier, [name]: { mean: anyNumber(mean), sd: positiveNumber(sd) } };
}

function parseShard(text: string): Shard {
  const [, index, count] = (/^(\d+)\/(\d+)$/.exec(text) ?? []).map(Number);
  if (index >= 1 && index <= count) return { index, count };
  throw new InvalidArgumentError('Give I/N with I from 1 to N, such as 2/8.');
}

function parseBytes(text: string): number {
  const [, amount, unit] = /^(\d*\.?\d+)\s*([MGT])B?$/i.exec(text) ?? [];
  if (!(Number(amount) > 0)) throw new InvalidArgumentError('Give a size such as 500M or 8G.');
  return Number(amount) * 1000 ** (2 + 'MGT'.indexOf(unit.toUpperCase()));
}

/** Adds the flags that `resume` shares with `fit`, besides those of the back end. */
export function addResumeOptions(command: Command): Command {
  return command
    .option(
      '--draws <n>',
      `draws per chain in all; without it a fit goes on until R-hat ≤ ${MAX_RHAT} and ESS ≥ ${MIN_ESS}`,
      wholeNumber(1),
    )
    .option(
      '--max-draws <n>',
      `the cap on draws per chain while sampling to convergence (a fit's default: ${DRAW_CAP}; fewer in a very large run)`,
      wholeNumber(1),
    )
    .option(
      '--threads <n>',
      'threads of the cpu back end, and of what follows a fit (default: all cores)',
      wholeNumber(1),
    )
    .option('--max-memory <size>', 'refuse a run that needs more, such as 8G', parseBytes)
    .option(
      '--checkpoint-every <seconds>',
      `time between checkpoints (default: ${CHECKPOINT_SECONDS})`,
      numberWhere((value) => value >= 0, 'a number of seconds'),
    );
}

function addModelOptions(command: Command): Command {
  return command
    .option('--group-by <column>', 'pool samples by a metadata column (default: no pooling)')
    .option(
      '--exposure <mode>',
      'sampling effort of each sample: depth (default), equal, a metadata column or a number',
      parseExposure,
    )
    .addOption(
      new Option('--model <name>', 'the model (default: gg with detection, else flexible)').choices(
        MODELS,
      ),
    )
    .addOption(
      new Option(
        '--detection <kind>',
        "whether small counts were dropped: from each sample (cell), or by a feature's total (default: auto, or none with --model gg or gamma)",
      ).choices(['auto', 'none', ...DETECTION_KINDS]),
    )
    .option(
      '--habitat <column>',
      'samples that borrow most from each other: a metadata column, none, or auto to find them from the counts (default: auto, or none with --model gg or gamma)',
    )
    .option('--zeta <value>', 'learn (default), or a fixed number', parseZeta)
    .option(
      '--prior <name=mean,sd>',
      `a normal prior, on the unconstrained scale, for ${PRIOR_NAMES.join(', ')} (repeatable)`,
      parsePrior,
    );
}

function addExtensionOptions(command: Command): Command {
  const choice = (flags: string, help: string, choices: readonly string[]) =>
    new Option(flags, help).choices(choices);
  return command
    .option(
      '--exposure-formula <formula>',
      "share a group's exposure among its samples by their metadata, as in '~ lane + log(volume)'",
    )
    .addOption(
      choice(
        '--exposure-scope <scope>',
        'one set of coefficients (default), or one per group',
        EXPOSURE_SCOPES,
      ),
    )
    .option('--exposure-noise', 'let depths scatter round the formula, as real ones do')
    .addOption(
      choice(
        '--species-rank <rank>',
        'take taxa as species, and features as their strains',
        SPECIES_RANKS,
      ),
    )
    .addOption(
      choice(
        '--unassigned <rule>',
        'features with no name at that rank: pool by parent (default), own species, or drop',
        UNASSIGNED_RULES,
      ),
    );
}

function addChainOptions(command: Command): Command {
  return command
    .addOption(new Option('--sampler <name>', 'the sampler').choices(SAMPLERS).default('marginal'))
    .option('--chains <n>', 'chains (default: to suit the device)', wholeNumber(1))
    .option('--warmup <n>', 'warm-up iterations (default: to suit the sampler)', wholeNumber(0))
    .option('--thin <n>', 'iterations per draw (default: to suit the sampler)', wholeNumber(1))
    .option(
      '--keep <n>',
      `draws whose species rates are kept (default: ${KEPT_DRAWS}, fewer for a very large table)`,
      wholeNumber(1),
    )
    .option('--superchains <n>', 'start the chains from n points, for nested R-hat', wholeNumber(2))
    .option('--shard <i/n>', 'be part i of n, each of --chains chains, to merge later', parseShard)
    .addOption(seedOption());
}

export function addOutputOptions(command: Command): Command {
  return command
    .requiredOption('--out <folder>', 'the folder to write the run to')
    .option('--force', 'replace a run that is already there');
}

/** Adds every flag of `phibp fit`. */
export function addFitOptions(command: Command): Command {
  addOutputOptions(command);
  addTableOptions(command.optionsGroup('Reading the table:'));
  addModelOptions(command.optionsGroup('Model:'));
  addExtensionOptions(command.optionsGroup('Covariates and strains:'));
  addResumeOptions(addChainOptions(command.optionsGroup('Sampling:')));
  return addBackendOptions(command).optionsGroup('Options:');
}
