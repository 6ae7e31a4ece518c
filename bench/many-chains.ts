// How short can chains be when there are very many? R̂, nested R̂ and ESS against run length, for
// several lengths of warm-up.
//
//   npm run study -- many-chains TABLE [--chains 1024] [--superchains 16] [--warmup 25,50,100]
//                                      [--draws 128] [--backend auto] [--adapter NAME]
import { parseArgs } from 'node:util';
import { setPlatform, type BackendOptions } from '../src/device/compute.js';
import { withProgress } from '../src/cli/progress.js';
import { worstOf } from '../src/diagnostics/verdict.js';
import { nodePlatform } from '../src/node/platform.js';
import { readStudyFile } from '../src/node/read-study.js';
import { summarise } from '../src/numeric/summary.js';
import { convergenceLines } from '../src/store/tables.js';
import type { Run } from '../src/run/types.js';
import { fit } from '../src/fit/fit.js';

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    chains: { type: 'string', default: '1024' },
    superchains: { type: 'string', default: '16' },
    warmup: { type: 'string', default: '25,50,100' },
    draws: { type: 'string', default: '128' },
    backend: { type: 'string' },
    adapter: { type: 'string' },
  },
});

function report(run: Run): void {
  const { settings, chains, seconds } = run;
  const acceptance = summarise(chains.map((chain) => chain.acceptance));
  const middle = [acceptance['q2.5'], acceptance['q97.5']].map((share) => share.toFixed(2));
  const essPerSecond = worstOf(run.summary).ess_bulk / (seconds.warmup + seconds.sampling);
  console.log(`\n${settings.chains} chains on ${run.adapter}, ${settings.warmup} of warm-up`);
  console.log([...convergenceLines(run)].join('').trimEnd());
  console.log(`acceptance of the middle 95% of chains: ${middle.join(' to ')}`);
  console.log(`stuck chains: ${chains.filter(({ stuck }) => stuck).length}`);
  console.log(`seconds: ${seconds.warmup.toFixed(1)} + ${seconds.sampling.toFixed(1)}`);
  console.log(`smallest bulk ESS per second, warm-up included: ${essPerSecond.toFixed(1)}`);
}

if (positionals.length !== 1) {
  console.error('Name one count table.');
  process.exit(2);
}
setPlatform(nodePlatform);
const study = await readStudyFile(positionals[0]);
for (const warmup of flags.warmup.split(',').map(Number)) {
  const options = {
    chains: Number(flags.chains),
    superchains: Number(flags.superchains),
    draws: Number(flags.draws),
    warmup,
    backend: flags.backend as BackendOptions['backend'],
    adapter: flags.adapter,
  };
  report(
    await withProgress((task) =>
      fit(study, { ...options, detection: 'none', habitat: 'none', ...task }),
    ),
  );
}
