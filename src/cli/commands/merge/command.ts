import type { Command } from 'commander';
import { printable } from '../../../common/wording.js';
import { addOutputOptions } from '../fit/options.js';

export function register(program: Command): void {
  const command = program
    .command('merge')
    .description('join runs made with different --shard or --seed into one')
    .argument('<runs...>', 'the folders of the runs');
  addOutputOptions(command).action(
    async (folders: string[], { out, force }: { out: string; force?: boolean }) => {
      const { printNextSteps, printRemoved, printRun } = await import('../fit/action.js');
      const { readRun, writeRun } = await import('../../../node/run-folder.js');
      const { mergeRuns } = await import('../../../store/merge.js');
      const runs = [];
      for (const folder of folders) runs.push(await readRun(folder));
      const run = mergeRuns(runs, folders.map(printable));
      await writeRun(out, run, { force, onRemoved: printRemoved });
      printRun(run, out);
      printNextSteps(run, out);
    },
  );
}
