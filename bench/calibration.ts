// Simulation-based calibration of every sampler on every back end, for docs/validation.md.
import { Command, Option } from 'commander';
import { seedOption, wholeNumber } from '../src/cli/arguments.js';
import '../src/node.js';
import { SAMPLERS } from '../src/fit/defaults.js';
import {
  calibrationStudy,
  PAIRS,
  REPLICATES,
  type Pair,
} from './support/validation/calibration.js';

const { sampler, backend, replicates, seed } = new Command('calibration')
  .addOption(new Option('--sampler <name>', 'only this sampler').choices(SAMPLERS))
  .addOption(new Option('--backend <name>', 'only this back end').choices(['gpu', 'cpu']))
  .option('--replicates <n>', 'tables for each pair', wholeNumber(4, 1e5), REPLICATES)
  .addOption(seedOption())
  .parse()
  .opts<Partial<Pair> & { replicates: number; seed: number }>();

const pairs = PAIRS.filter(
  (pair) =>
    pair.sampler === (sampler ?? pair.sampler) && pair.backend === (backend ?? pair.backend),
);
if (!(await calibrationStudy(pairs, replicates, seed))) process.exitCode = 1;
