// A released name must keep working: add to these lists, and never take from them.
import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Worker } from 'node:worker_threads';
import { expect, it } from 'vitest';
import * as browser from '../../src/index.js';
import * as node from '../../src/node.js';
import { requireGpu } from '../support/gpu.js';
import { pageText, ROOT } from '../support/markdown.js';

const words = (text: string) => text.trim().split(/\s+/).sort();

const EVERYWHERE = words(`
  InputError listDevices readStudy createStudy inspectStudy
  fit resume mergeRuns rhat nestedRhat essBulk essTail mcseMean
  diversity abundance latentClusters compare
  predict simulateFuture checkFrequencies split rarefy evaluate backtest
  analyze analyzeRun analysisFiles
  simulate groupCounts marginalLogLikelihood speciesLogLikelihoods clusterCountPmf
  effects exposureEffects futureExposure strainFitness traits simulateExtension`);

const NODE_ONLY = words('readStudyFile readRun writeRun fitToFolder resumeFolder');

const TYPES = words(`
  Progress TaskOptions BackendOptions DeviceList InputFile ReadOptions StudyData Inspection Study
  FitOptions ResumeOptions Checkpoint Run Summary
  Abundance AbundanceOptions ClusterOptions Clusters CompareOptions Comparison
  Diversity DiversityOptions SplitOptions RarefyOptions BacktestOptions Backtest EvaluateOptions Evaluation
  FrequencyCheck FutureOptions Prediction PredictOptions Analysis AnalyzeOptions ReportOptions
  SimulateOptions Simulation Hyperparameters
  Effects EffectsOptions Traits TraitsOptions ExtensionOptions ExtensionSimulation`);

it('exports these names and no others', () => {
  expect(Object.keys(browser).sort()).toEqual(EVERYWHERE);
  expect(Object.keys(node).sort()).toEqual([...EVERYWHERE, ...NODE_ONLY].sort());
});

it('exports these types and no others', () => {
  const source = pageText('src/index.ts') + pageText('src/node.ts');
  const lists = Array.from(source.matchAll(/^export (?:type )?\{([^}]*)\}/gm), ([, list]) => list);
  const names = words(lists.join(' ').replaceAll(/,|\btype\b/g, ' '));
  expect(names.filter((name) => !(name in node))).toEqual(TYPES);
});

it('documents every function', () => {
  const manual = pageText('docs/reference/api.md');
  expect(Object.keys(node).filter((name) => !manual.includes(`\`${name}`))).toEqual([]);
});

it('lets a script use every back end and then end, in silence', async (context) => {
  await requireGpu(context, 'llvmpipe');
  await requireGpu(context, 'SwiftShader');
  const script = `
    import { fit, simulate } from 'phibp';
    const { study } = await simulate({ groups: 2, species: 100 });
    for (const device of [{ adapter: 'llvmpipe' }, { adapter: 'swift' }, { backend: 'cpu', threads: 2 }]) {
      const run = await fit(study, { chains: 128, warmup: 0, draws: 2, ...device });
      console.log(run.backend);
    }`;
  const options = { cwd: ROOT, encoding: 'utf8', timeout: 240_000 } as const;
  const ended = spawnSync(process.execPath, ['--input-type=module', '-e', script], options);
  expect(ended).toMatchObject({ status: 0, stdout: 'gpu\ngpu\ncpu\n', stderr: '' });
});

it('offers the CPU alone to a worker thread', async () => {
  const code = `
    const { parentPort, workerData } = require('node:worker_threads');
    import(workerData).then(async ({ listDevices }) => parentPort.postMessage(await listDevices()));`;
  const workerData = pathToFileURL(join(ROOT, 'dist/node.js')).href;
  const [devices] = await once(
    new Worker(code, { eval: true, workerData, execArgv: [] }),
    'message',
  );
  expect(devices).toMatchObject({ adapters: [], advice: expect.stringContaining('child process') });
});
