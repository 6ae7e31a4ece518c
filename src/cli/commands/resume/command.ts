import { Option, type Command } from 'commander';
import { BACKENDS } from '../../../device/names.js';
import type { ResumeOptions } from '../../../fit/options.js';
import { addResumeOptions } from '../fit/options.js';

export function register(program: Command): void {
  const command = program
    .command('resume')
    .description('finish an interrupted fit or analysis, or extend a finished run')
    .argument('<run>', 'the folder of the run');
  addResumeOptions(command)
    .addOption(
      new Option('--backend <name>', 'where kernels run (default: as before)').choices(BACKENDS),
    )
    .option('--adapter <name>', 'part of a name from `phibp devices` (default: as before)')
    .action(async (folder: string, flags: ResumeOptions) => {
      const { printNextSteps, printRun, sampleInto } = await import('../fit/action.js');
      const { resumeFolder } = await import('../../../node/run-folder.js');
      let sampled = false;
      const onCheckpoint = () => void (sampled = true);
      const run = await sampleInto(folder, (task) =>
        resumeFolder(folder, { ...flags, ...task, onCheckpoint }),
      );
      const { finishAnalysis, readPlan } = await import('../analyze/finish.js');
      const plan = await readPlan(folder);
      if (!sampled && !plan)
        process.stderr.write('The run was already finished; --draws extends it.\n');
      printRun(run, folder);
      if (!plan) return printNextSteps(run, folder);
      const { backend = plan.backend, adapter = plan.adapter, threads = plan.threads } = flags;
      return finishAnalysis(run, folder, { ...plan, backend, adapter, threads });
    });
}
