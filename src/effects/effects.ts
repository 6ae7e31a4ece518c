import { withCompute, type BackendOptions, type Compute } from '../device/compute.js';
import { InputError } from '../common/errors.js';
import { pacer } from '../common/pace.js';
import type { TaskOptions } from '../common/progress.js';
import type { Run } from '../run/types.js';
import { deviceOf } from '../fit/complete.js';
import { counted, withCommas } from '../common/wording.js';
import { hasMixed, MIXING_TARGET } from '../diagnostics/estimate.js';
import { buildBatch } from './kernels/batch.js';
import { PriorTrace, sampleBatch, totalSweeps } from './chains.js';
import { effectsCheck } from './kernels/check.js';
import { fitsOnDevice } from './kernels/gpu.js';
import { chooseSpecies, planBatches } from './plan.js';
import { setUpRegression, type Job } from './regression.js';
import type { Rows } from './rows.js';
import { effectsSettings } from './settings.js';
import { fitSpecies } from './subjects/fit.js';
import { summariseFits } from './subjects/summarise.js';
import { learntPrior, markDiscoveries, namesOf, summariseSpecies } from './summarise.js';
import type { Baseline, Effect, Effects, EffectsOptions, Fitted } from './types.js';

/** Among thousands of effects a few miss the targets by chance. */
const TOLERATED_UNMIXED = 0.02;

/**
 * Fits one Bayesian GLM per species, or with subjects one mixed model. It needs only the table and
 * its metadata, so it takes a run or `{ study }`.
 */
export async function effects(
  { study, counts }: Pick<Run, 'study'> & Partial<Pick<Run, 'counts'>>,
  options: EffectsOptions,
): Promise<Effects> {
  const { table } = study;
  const settings = effectsSettings(options, table.sampleIds.length);
  const regression = setUpRegression(study, counts, settings);
  const species = chooseSpecies(table, settings);
  const job = { table, regression, settings, features: species };
  const { learnt, ...fitted } = await (regression.subjects
    ? fitWithSubjects(job, regression.subjects, options)
    : sampleIndependent(job, options));

  const byTerm = regression.terms.map((term) => fitted.effects.filter((row) => row.term === term));
  const terms = regression.terms.map((term, k) => ({
    term,
    ...markDiscoveries(byTerm[k], settings.falseSignRate, learnt[k].anyEffect),
    ...learnt[k],
  }));
  const unmixed = fitted.effects.filter((effect) => !hasMixed(effect)).length;
  const mixing = mixingWarning(unmixed, fitted.effects.length, job);
  return {
    settings,
    species: species.length,
    leftOut: table.featureIds.length - species.length,
    ...fitted,
    effects: byTerm.flat(),
    terms,
    unmixed,
    notes: [...regression.notes, ...fitted.notes],
    warnings: [...regression.warnings, ...fitted.warnings, ...mixing],
  };
}

async function fitWithSubjects(job: Job, subjects: Uint32Array[], task: TaskOptions) {
  const { table, regression, settings, features } = job;
  const problem = { rows: regression.rows, subjects, cells: table.cells, features };
  const { fits, isSkewed } = await fitSpecies(problem, settings.prior, task);
  const law = isSkewed ? 'left-skewed (log F), which fitted better than normal' : 'normal';
  return {
    ...(await summariseFits({ ...job, fits }, task)),
    notes: [`The subjects' intercepts are ${law}, and were integrated out on the CPU.`],
    backend: 'cpu' as const,
    adapter: 'CPU',
  };
}

function sampleIndependent(
  job: Job,
  options: EffectsOptions,
): Promise<Fitted & Pick<Effects, 'notes' | 'backend' | 'adapter'>> {
  const { rows } = job.regression;
  const batches = planBatches(job.features, rows, job.settings);
  return withCompute(
    backendFor(rows, options),
    (compute) => sampleAll(job, batches, compute, options),
    [effectsCheck(rows)],
  );
}

function backendFor(rows: Rows, options: BackendOptions): BackendOptions {
  if (fitsOnDevice(rows)) return options;
  if (options.backend !== 'gpu' && !options.adapter) return { backend: 'cpu' };
  throw new InputError(
    `${counted(rows.samples, 'sample')} are too many for the kernel of effects. Use --backend cpu.`,
  );
}

async function sampleAll(job: Job, batches: number[][], compute: Compute, task: TaskOptions) {
  const { table, regression, settings } = job;
  const trace = new PriorTrace(regression.rows, settings);
  const pace = pacer(task, 'Sampling effects', batches.length * (totalSweeps(settings) + 1));
  let done = 0;
  const bySpecies: { effects: Effect[]; baselines: Baseline[] }[] = [];
  for (const features of batches) {
    const batch = buildBatch(regression.rows, table.cells, features);
    const draws = await sampleBatch(batch, settings, trace, compute, () => pace(++done));
    for (const [species, feature] of batch.features.entries()) {
      const names = namesOf(table, feature);
      bySpecies[feature] = summariseSpecies(draws, species, names, regression, settings);
      await pace(done);
    }
    await pace(++done);
  }
  const partial = batches.length > 1 && settings.prior === 'shrink';
  return {
    effects: bySpecies.flatMap((rows) => rows.effects),
    baselines: bySpecies.flatMap((rows) => rows.baselines),
    learnt: regression.terms.map((_, k) => learntPrior(trace, k, regression, settings)),
    notes: partial
      ? [`The priors were learnt from a random ${withCommas(batches[0].length)} species.`]
      : [],
    warnings: [],
    ...deviceOf(compute),
  };
}

function mixingWarning(unmixed: number, total: number, { regression, settings }: Job): string[] {
  if (unmixed <= TOLERATED_UNMIXED * total) return [];
  const cure = regression.subjects
    ? `Run again with --draws ${3 * settings.draws}.`
    : settings.prior === 'flat'
      ? 'Under flat priors a species that is absent from a class has no finite effect; raise --min-samples.'
      : `Run again with --thin ${3 * settings.thin}.`;
  return [
    `${withCommas(unmixed)} of ${counted(total, 'effect')} miss ${MIXING_TARGET}, so their ` +
      `intervals are rough. ${cure}`,
  ];
}
