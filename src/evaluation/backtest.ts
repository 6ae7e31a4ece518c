import { checkRules, truth } from '../common/option-rules.js';
import type { Progress } from '../common/progress.js';
import { fit, type FitOptions } from '../fit/fit.js';
import { chooseLayers } from '../fit/auto/layers.js';
import { checkFitOptions, pickFitOptions } from '../fit/options.js';
import { problemSettings } from '../fit/settings.js';
import { studyToFit } from '../fit/variants.js';
import { backtestCaveats, describeFraction, tableIdentity } from '../forecast/caveats.js';
import { chao1NewSpecies, chao2NewSpecies } from '../forecast/chao.js';
import { streamFor } from '../forecast/draws.js';
import { fractions as fractionsRule } from '../forecast/options.js';
import { sum } from '../numeric/summary.js';
import { filterOf, type Filter } from '../posterior/depth/filter.js';
import type { Run } from '../run/types.js';
import { groupCounts } from '../table/groups.js';
import { lacksSingletons } from '../table/singletons.js';
import { rowSums } from '../table/sparse.js';
import type { Study } from '../table/types.js';
import { matchHeldOut } from './held-out.js';
import { BACKTEST_FRACTIONS } from './limits.js';
import { scoreMoreSamples, scoreNewSpecies } from './score.js';
import { someSamples, splitStudy } from './split.js';
import type { Backtest, BacktestRow, SamplesBacktest } from './types.js';

export interface BacktestOptions extends FitOptions {
  /** The shares of the reads to fit. Default [0.5, 0.1]. */
  fractions?: number[];
  /** False leaves out the fit to half of the samples. */
  holdOutSamples?: boolean;
}

/** With fewer groups, half of them say nothing about further ones. */
const FEWEST_GROUPS = 6;

const ONLY_THINNED =
  'The table has few or no singletons, as after denoising, and was thinned with no curve of ' +
  'detection. That is not what less sequencing gives, and makes forecasts look too high.';

/** The options of a fit whose stages are named as part of a longer job. */
export function asStep(name: string, options: FitOptions): FitOptions {
  const onProgress = (progress: Progress) =>
    options.onProgress?.({ ...progress, stage: `${name}: ${progress.stage}` });
  return { ...options, onProgress };
}

async function holdOutReads(study: Study, share: number, options: FitOptions, filter?: Filter) {
  const { train, test } = splitStudy(study, filter, { fraction: share, seed: options.seed });
  const run = await fit(train, asStep(`${describeFraction(share)} of the reads`, options));
  // The test table of a filtered one also holds dropped reads, so its size overstates the effort.
  const heldOut = await matchHeldOut(run, test, filter && (1 - share) / share);
  const row: BacktestRow = {
    fraction: share,
    effort: heldOut.effort,
    species: run.study.table.featureIds.length,
    ...scoreNewSpecies(run, heldOut.exposure, heldOut.newSpecies, options.seed),
    chao1: chao1NewSpecies(rowSums(run.counts.cells), sum(heldOut.cells.count)),
    converged: run.converged,
  };
  return { row, model: run.settings.model };
}

/** The samples of a random half of the groups. */
export function randomHalf(study: Study, { groupBy, seed }: FitOptions, filter?: Filter): Study {
  const { groupNames, sampleGroup } = groupCounts(study, { groupBy });
  const stream = streamFor('heldOutSamples', seed);
  const keys = groupNames.map(() => stream.uniform());
  const cut = keys.toSorted((a, b) => a - b)[Math.ceil(keys.length / 2)];
  return someSamples(study, (sample) => keys[sampleGroup[sample]] < cut, filter, stream);
}

/** The forecast from a fit to some groups, against the new species of the others. */
export async function scoreHalf(run: Run, whole: Study, seed?: number): Promise<SamplesBacktest> {
  const [fitted, species] = [run.counts.groupNames.length, run.study.table.featureIds.length];
  const heldOut = groupCounts(whole, { groupBy: run.settings.groupBy }).groupNames.length - fitted;
  const actual = (await studyToFit(whole, run.settings)).table.featureIds.length - species;
  return {
    fitted,
    heldOut,
    species,
    ...scoreMoreSamples(run, heldOut, actual, seed),
    chao2: chao2NewSpecies(run.counts.cells, fitted, heldOut),
    converged: run.converged,
  };
}

async function holdOutSamples(study: Study, options: FitOptions, filter?: Filter) {
  if (groupCounts(study, { groupBy: options.groupBy }).groupNames.length < FEWEST_GROUPS) return;
  const half = randomHalf(study, options, filter);
  const labels = half.metadata.columns.find(({ name }) => name === options.habitat)?.values;
  const model = new Set(labels).size === 1 ? { ...options, habitat: 'none' } : options;
  return scoreHalf(await fit(half, asStep('Half of the samples', model)), study, options.seed);
}

/** The options of a run's model, under those that are given. */
function withModelOf({ settings }: Run, options: FitOptions): FitOptions {
  const own = pickFitOptions(problemSettings(settings));
  return { ...own, ...options, priors: { ...own.priors, ...options.priors } };
}

/** The kind of filter is chosen once, on the whole table, whose fit gives the curve. */
async function subjectOf(given: Study | Run, asked: FitOptions) {
  const study = 'study' in given ? given.study : given;
  const model = 'study' in given ? withModelOf(given, asked) : asked;
  checkFitOptions(model);
  const counts = groupCounts(study, { groupBy: model.groupBy });
  const { detection } = chooseLayers(study, counts, { ...model, habitat: 'none' }).layers;
  const options = { ...model, detection };
  if (detection === 'none') return { study, options, filter: undefined };
  const known = 'study' in given ? filterOf(given.kept) : undefined;
  if (known?.kind === detection) return { study, options, filter: known };
  const whole = await fit(study, asStep('The curve of detection', options));
  return { study, options, filter: filterOf(whole.kept) };
}

/**
 * Fits a thinned table, and sets the forecast of new species against the reads left out. A denoised
 * table is filtered again after thinning, by the curve of the given run or of a fit to the whole.
 */
export async function backtest(
  given: Study | Run,
  {
    fractions = BACKTEST_FRACTIONS,
    holdOutSamples: bySample = true,
    ...rest
  }: BacktestOptions = {},
): Promise<Backtest> {
  checkRules(
    { fractions: fractionsRule, holdOutSamples: truth },
    { fractions, holdOutSamples: bySample },
  );
  const { study, filter, options } = await subjectOf(given, rest);
  const results = [];
  for (const share of new Set(fractions))
    results.push(await holdOutReads(study, share, options, filter));
  const samples = bySample ? await holdOutSamples(study, options, filter) : undefined;
  const outcome = {
    model: results[0].model,
    detection: filter?.kind ?? ('none' as const),
    rows: results.map(({ row }) => row),
  };
  const unconverged = [
    ...outcome.rows
      .filter((row) => !row.converged)
      .map((row) => `${describeFraction(row.fraction)} of the reads`),
    ...(samples?.converged === false ? ['half of the samples'] : []),
  ];
  return {
    table: tableIdentity(study),
    ...outcome,
    samples,
    caveats: [
      ...(!filter && lacksSingletons(study.table) ? [ONLY_THINNED] : []),
      ...backtestCaveats(outcome),
      ...unconverged.map((part) => `The fit to ${part} has not converged.`),
    ],
  };
}
