// The table of docs/methods/performance.md, on whatever adapter this machine has.
//
//   npm run bench -- [NAME...] [--data FOLDER] [--adapter NAME] [--release FOLDER]
//
// Each measurement runs in a process of its own, so that its peak memory is its own.
import { spawnSync } from 'node:child_process';
import { availableParallelism, cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { chooseAdapter } from '../src/device/compute.js';
import '../src/node.js';
import { backEnds, hostShare, readBacks } from './support/performance/backends.js';
import { Context, Missing, type Row } from './support/performance/context.js';
import { defaultFit, gibbsOnDorado, gibbsOnSimulation } from './support/performance/efficiency.js';
import { hugeTable, largerCounts, moreCells } from './support/performance/scaling.js';
import { againstPlain } from './support/performance/layers.js';
import {
  cpuFit,
  largerAnalysis,
  mainThread,
  wholeAnalysis,
} from './support/performance/analysis.js';
import { PLAIN_MODEL } from './support/performance/commands.js';

function realFit(name: string, file: string, time?: string) {
  return async (context: Context) =>
    defaultFit(
      name,
      await context.study(file),
      { ...context.gpu, ...PLAIN_MODEL },
      { mixing: '≥ 0.4', time },
    );
}

const SMALL = { seeds: 3, both: true };

const MEASUREMENTS: Record<string, (context: Context) => Promise<Row[]>> = {
  'gibbs-dorado': gibbsOnDorado,
  'gibbs-simulation': gibbsOnSimulation,
  dorado: realFit('Dorado', 'dorado.tsv', '10 s'),
  bci: realFit('BCI', 'bci.tsv'),
  'global-patterns': realFit('GlobalPatterns', 'global-patterns.tsv.gz', '2 min, 1.5 GB'),
  houses: realFit('houses', 'houses.qza', '5 min, 2 GB'),
  ibd: async (context) => {
    const study = await context.study('ibd.qza', 'ibd-samples.tsv');
    return defaultFit(
      'IBD in two groups',
      study,
      { ...context.gpu, ...PLAIN_MODEL, groupBy: 'ibd' },
      { mixing: '≥ 0.15' },
    );
  },
  'mouse-default': againstPlain('mouse', 'denoised/mouse-100.tsv.gz', SMALL),
  'human-default': againstPlain('human', 'denoised/human-100.tsv.gz', SMALL),
  'moving-pictures-default': againstPlain('moving-pictures', 'moving-pictures.qza', SMALL),
  'mouse-pooled-default': againstPlain('pooled mouse', 'denoised/mouse-pooled-100.tsv.gz', SMALL),
  'easyamplicon-default': againstPlain('EasyAmplicon', 'formats/easyamplicon-otutab.txt'),
  'dorado-default': againstPlain('Dorado', 'dorado.tsv', SMALL),
  'global-patterns-default': againstPlain('GlobalPatterns', 'global-patterns.tsv.gz'),
  'ibd-default': againstPlain('IBD', 'ibd.qza', { both: true }),
  'houses-default': againstPlain('houses', 'houses.qza', { both: true }),
  'dorado-analysis': wholeAnalysis('Dorado', 'dorado.tsv'),
  'global-patterns-analysis': wholeAnalysis('GlobalPatterns', 'global-patterns.tsv.gz'),
  'houses-analysis': wholeAnalysis('houses', 'houses.qza'),
  'global-patterns-main-thread': mainThread('GlobalPatterns', 'global-patterns.tsv.gz'),
  'houses-main-thread': mainThread('houses', 'houses.qza'),
  'larger-analysis': largerAnalysis,
  'cpu-fit': cpuFit,
  'read-backs': readBacks,
  'back-ends': backEnds,
  host: hostShare,
  cells: moreCells,
  counts: largerCounts,
  huge: hugeTable,
};

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    data: { type: 'string', default: '../shared/data' },
    adapter: { type: 'string' },
    release: { type: 'string', default: '../release' },
    'in-process': { type: 'boolean' },
  },
});
const unknown = positionals.find((name) => !Object.hasOwn(MEASUREMENTS, name));
if (unknown) {
  console.error(`There is no "${unknown}". Choose from ${Object.keys(MEASUREMENTS).join(', ')}.`);
  process.exit(2);
}
const context = new Context(flags.data, flags.adapter, flags.release);

if (flags['in-process']) {
  const [name] = positionals;
  const rows = await MEASUREMENTS[name](context).catch((error: unknown): Row[] => {
    if (error instanceof Missing) return [[name, '', `not measured: ${error.message}`]];
    throw error;
  });
  for (const row of rows) console.log(`| ${row.join(' | ')} |`);
} else {
  const adapter = await chooseAdapter(context.gpu);
  const kind = adapter?.software ? 'a software adapter' : 'a hardware GPU';
  console.log(
    `${adapter?.name} (${kind}); ${availableParallelism()} cores of ${cpus()[0].model}\n`,
  );
  console.log('| What | Target | Measured |\n| --- | --- | --- |');
  const passed = [
    '--data',
    flags.data,
    '--release',
    flags.release,
    ...(flags.adapter ? ['--adapter', flags.adapter] : []),
  ];
  for (const name of positionals.length > 0 ? positionals : Object.keys(MEASUREMENTS)) {
    const words = ['--expose-gc', process.argv[1], name, '--in-process', ...passed];
    if (spawnSync(process.execPath, words, { stdio: 'inherit' }).status !== 0) process.exitCode = 1;
  }
}
