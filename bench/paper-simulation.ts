// Repeats the simulation study of the paper over many tables, for docs/methods/validation.md.
import { Command, Option } from 'commander';
import { addBackendOptions, wholeNumber } from '../src/cli/arguments.js';
import '../src/node.js';
import { SAMPLERS } from '../src/fit/defaults.js';
import type { FitOptions } from '../src/fit/fit.js';
import { RECOVERY_REPLICATES, recoveryStudy } from './support/validation/recovery.js';

const { replicates, ...options } = addBackendOptions(new Command('paper-simulation'))
  .addOption(new Option('--sampler <name>', 'the sampler to use').choices(SAMPLERS))
  .option('--replicates <n>', 'simulated tables', wholeNumber(1), RECOVERY_REPLICATES)
  .parse()
  .opts<FitOptions & { replicates: number }>();

if (!(await recoveryStudy(replicates, options))) process.exitCode = 1;
