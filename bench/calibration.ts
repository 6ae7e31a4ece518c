// Simulation-based calibration of every sampler on every back end, for docs/methods/validation.md.
import { Command, Option } from 'commander';
import { seedOption, wholeNumber } from '../src/cli/arguments.js';
import '../src/node.js';
import { SAMPLERS } from '../src/fit/defaults.js';
import { calibrationStudy, LAYERS, PAIRS, type Pair } from './support/validation/calibration.js';

const { sampler, backend, layers, replicates, seed } = new Command('calibration')
  .addOption(new Option('--sampler <name>', 'only this sampler').choices(SAMPLERS))
  .addOption(new Option('--backend <name>', 'only this back end').choices(['gpu', 'cpu']))
  .addOption(
    new Option('--layers <name>', 'only these layers').choices(['none', ...Object.keys(LAYERS)]),
  )
  .option('--replicates <n>', 'tables for each pair', wholeNumber(4, 1e5))
  .addOption(seedOption())
  .parse()
  .opts<Partial<Pair> & { replicates?: number; seed: number }>();

const pairs = PAIRS.filter(
  (pair) =>
    pair.sampler === (sampler ?? pair.sampler) &&
    pair.backend === (backend ?? pair.backend) &&
    (layers === undefined || layers === (pair.layers ?? 'none')),
);
if (!(await calibrationStudy(pairs, replicates, seed))) process.exitCode = 1;
