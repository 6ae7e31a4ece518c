import { withCompute, type BackendOptions, type Compute } from '../device/compute.js';
import { InputError } from '../common/errors.js';
import { pacer } from '../common/pace.js';
import type { TaskOptions } from '../common/progress.js';
import type { Run } from '../run/types.js';
import { deviceOf } from '../fit/complete.js';
import type { CountTable } from '../table/types.js';
import { counted, withCommas } from '../common/wording.js';
import { hasMixed, MIXING_TARGET } from '../diagnostics/estimate.js';
import { buildBatch } from './kernels/batch.js';
import { PriorTrace, sampleBatch, totalSweeps } from './chains.js';
import { effectsCheck } from './kernels/check.js';
import { fitsOnDevice } from './kernels/gpu.js';
import { chooseSpecies, planBatches } from './plan.js';
import { setUpRegression, type Regression } from './regression.js';
import type { Rows } from './rows.js';
import { effectsSettings } from './settings.js';
import { learntPrior, markDiscoveries, summariseSpecies } from './summarise.js';
import type { Baseline, Effect, Effects, EffectsOptions, EffectsSettings } from './types.js';

/** Among thousands of effects a few miss the targets by chance. */
const TOLERATED_UNMIXED = 0.02;

/**
 * Fits one Bayesian GLM per species. It needs only the table and its metadata, so it takes a run
 * or `{ study }`.
 */
export async function effects(
  { study, counts }: Pick<Run, 'study'> & Partial<Pick<Run, 'counts'>>,
  options: EffectsOptions,
): Promise<Effects> {
  const { table } = study;
  const settings = effectsSettings(options, table.sampleIds.length);
  const regression = setUpRegression(study, counts, settings);
  const species = chooseSpecies(table, settings);
  const batches = planBatches(species, regression.rows, settings);
  const trace = new PriorTrace(regression.rows, settings);
  const fitted = await withCompute(
    backendFor(regression.rows, options),
    (compute) => sampleAll({ table, regression, settings, batches, trace }, compute, options),
    [effectsCheck(regression.rows)],
  );

  const byTerm = regression.terms.map((term) => fitted.effects.filter((row) => row.term === term));
  const terms = regression.terms.map((term, k) => ({
    term,
    ...markDiscoveries(byTerm[k], settings.falseSignRate),
    ...learntPrior(trace, k, regression, settings),
  }));
  const unmixed = fitted.effects.filter((effect) => !hasMixed(effect)).length;
  const notes = [...regression.notes];
  if (batches.length > 1 && settings.prior === 'shrink') {
    notes.push(`The priors were learnt from a random ${withCommas(batches[0].length)} species.`);
  }
  return {
    settings,
    species: species.length,
    leftOut: table.featureIds.length - species.length,
    ...fitted,
    effects: byTerm.flat(),
    terms,
    unmixed,
    notes,
    warnings: [...regression.warnings, ...mixingWarning(unmixed, fitted.effects.length, settings)],
  };
}

function backendFor(rows: Rows, options: BackendOptions): BackendOptions {
  if (fitsOnDevice(rows)) return options;
  if (options.backend !== 'gpu' && !options.adapter) return { backend: 'cpu' };
  throw new InputError(
    `${counted(rows.samples, 'sample')} are too many for the kernel of effects. Use --backend cpu.`,
  );
}

interface Job {
  table: CountTable;
  regression: Regression;
  settings: EffectsSettings;
  batches: number[][];
  trace: PriorTrace;
}

async function sampleAll(job: Job, compute: Compute, task: TaskOptions) {
  const { table, regression, settings, batches, trace } = job;
  const pace = pacer(task, 'Sampling effects', batches.length * (totalSweeps(settings) + 1));
  let done = 0;
  const bySpecies: { effects: Effect[]; baselines: Baseline[] }[] = [];
  for (const features of batches) {
    const batch = buildBatch(regression.rows, table.cells, features);
    const draws = await sampleBatch(batch, settings, trace, compute, () => pace(++done));
    for (const [species, feature] of batch.features.entries()) {
      const names = {
        feature: table.featureIds[feature],
        taxonomy: table.taxonomy?.[feature],
        holders: table.cells.column.subarray(
          table.cells.start[feature],
          table.cells.start[feature + 1],
        ),
      };
      bySpecies[feature] = summariseSpecies(draws, species, names, regression, settings);
      await pace(done);
    }
    await pace(++done);
  }
  return {
    effects: bySpecies.flatMap((rows) => rows.effects),
    baselines: bySpecies.flatMap((rows) => rows.baselines),
    ...deviceOf(compute),
  };
}

function mixingWarning(unmixed: number, total: number, settings: EffectsSettings): string[] {
  if (unmixed <= TOLERATED_UNMIXED * total) return [];
  const cure =
    settings.prior === 'flat'
      ? 'Under flat priors a species that is absent from a class has no finite effect; raise --min-samples.'
      : `Run again with --thin ${3 * settings.thin}.`;
  return [
    `${withCommas(unmixed)} of ${counted(total, 'effect')} miss ${MIXING_TARGET}, so their ` +
      `intervals are rough. ${cure}`,
  ];
}
