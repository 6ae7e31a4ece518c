import { version } from '../../package.json';
import type { Compute } from '../device/compute.js';
import { chooseLayers } from './auto/layers.js';
import { extensionSettings, studyToFit } from './variants.js';
import { poolingWarnings } from './pooling.js';
import type { Checkpoint, Run } from '../run/types.js';
import { groupCounts } from '../table/groups.js';
import type { Study } from '../table/types.js';
import { completeRun, deviceOf } from './complete.js';
import { checkFitOptions, type FitOptions } from './options.js';
import { defineProblem } from './problem.js';
import { completeSettings, problemSettings } from './settings.js';

export type { FitOptions } from './options.js';

/**
 * Samples the posterior. Without `draws`, sampling goes on until every hyperparameter has
 * R̂ ≤ 1.01 and bulk and tail ESS ≥ 400, or until `maxDraws`; the run says which came first.
 */
export async function fit(given: Study, options: FitOptions = {}): Promise<Run> {
  checkFitOptions(options);
  const study = await studyToFit(given, extensionSettings(options));
  const { layers, counts } = chooseLayers(study, groupCounts(study, options), options);
  const chosen = { ...options, reasons: undefined, ...layers };
  const problem = await defineProblem({ study, counts }, problemSettings(chosen));
  const begin = (compute: Compute): Checkpoint => ({
    study,
    counts,
    settings: completeSettings(chosen, counts, problem, compute),
    ...deviceOf(compute),
    version,
    iteration: 0,
    rows: [],
    kept: [],
    seconds: { warmup: 0, sampling: 0 },
    notes: [...problem.notes, ...poolingWarnings(study, counts)],
  });
  return completeRun(problem, begin, options);
}
