// Runs the studies of docs/methods/validation.md, all or those named, and rewrites its tables and figures.
import { Argument, Command } from 'commander';
import '../src/node.js';
import { calibrationStudy } from './support/validation/calibration.js';
import { choicesStudy } from './support/validation/choices.js';
import { doradoStudy } from './support/validation/dorado.js';
import { recoveryStudy } from './support/validation/recovery.js';

const STUDIES: Record<string, () => Promise<boolean>> = {
  dorado: doradoStudy,
  calibration: calibrationStudy,
  choices: choicesStudy,
  'paper-simulation': recoveryStudy,
};

const names = Object.keys(STUDIES);
const { args } = new Command('validation')
  .addArgument(new Argument('[study...]').choices(names))
  .parse();

for (const name of args.length > 0 ? args : names) {
  if (await STUDIES[name]()) continue;
  console.error(`The study "${name}" failed.`);
  process.exitCode = 1;
}
