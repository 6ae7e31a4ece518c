import { Command, CommanderError } from 'commander';
import { description, version } from '../../package.json';
import { setPlatform } from '../device/compute.js';
import { InputError } from '../common/errors.js';
import { nodePlatform } from '../node/platform.js';
import { printWarnings } from './results.js';

setPlatform({ ...nodePlatform, warn: (warning) => printWarnings([warning]) });

const program = new Command('phibp')
  .description(description)
  .version(version)
  .showHelpAfterError('Add --help to see the options.')
  .exitOverride();

// A command's module holds only its options; its action imports the work.
const commands = import.meta.glob<{ register(program: Command): void }>('./commands/*/command.ts', {
  eager: true,
});
for (const command of Object.values(commands)) command.register(program);

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : 2;
  } else {
    process.stderr.write(`error: ${error instanceof Error ? error.message : String(error)}\n`);
    if (process.env.PHIBP_DEBUG) console.error(error);
    process.exitCode = error instanceof InputError ? 2 : 1;
  }
}
