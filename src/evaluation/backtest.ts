import { checkRules } from '../common/option-rules.js';
import { fit, type FitOptions } from '../fit/fit.js';
import type { Progress } from '../common/progress.js';
import { rowSums } from '../table/sparse.js';
import type { Study } from '../table/types.js';
import {
  backtestCaveats,
  describeFraction,
  singletonCaveats,
  tableIdentity,
} from '../forecast/caveats.js';
import { chao1NewSpecies } from './chao.js';
import { matchHeldOut } from './held-out.js';
import { BACKTEST_FRACTIONS } from './limits.js';
import { scoreNewSpecies } from './score.js';
import { fractions as fractionsRule } from '../forecast/options.js';
import { split } from './split.js';
import type { Backtest, BacktestRow } from './types.js';

export interface BacktestOptions extends FitOptions {
  /** The shares of the reads to fit. Default [0.5, 0.1]. */
  fractions?: number[];
}

/** The options of a fit whose stages are named as part of a longer job. */
export function asStep(name: string, options: FitOptions): FitOptions {
  const onProgress = (progress: Progress) =>
    options.onProgress?.({ ...progress, stage: `${name}: ${progress.stage}` });
  return { ...options, onProgress };
}

async function backtestAt(study: Study, share: number, options: FitOptions) {
  const { train, test } = split(study, { fraction: share, seed: options.seed });
  const run = await fit(train, asStep(`${describeFraction(share)} of the reads`, options));
  const { exposure, effort, newSpecies, cells } = await matchHeldOut(run, test);
  const moreReads = cells.count.reduce((sum, count) => sum + count, 0);
  const row: BacktestRow = {
    fraction: share,
    effort,
    species: run.study.table.featureIds.length,
    ...scoreNewSpecies(run, exposure, newSpecies, options.seed),
    chao1: chao1NewSpecies(rowSums(run.counts.cells), moreReads),
    converged: run.converged,
  };
  return { row, model: run.settings.model };
}

/** Fits a thinned table, and sets the forecast of new species against the reads left out. */
export async function backtest(
  study: Study,
  { fractions = BACKTEST_FRACTIONS, ...options }: BacktestOptions = {},
): Promise<Backtest> {
  checkRules({ fractions: fractionsRule }, { fractions });
  const results = [];
  for (const share of new Set(fractions)) results.push(await backtestAt(study, share, options));
  const outcome = { model: results[0].model, rows: results.map(({ row }) => row) };
  const unconverged = outcome.rows
    .filter((row) => !row.converged)
    .map((row) => `The fit to ${describeFraction(row.fraction)} of the reads has not converged.`);
  return {
    table: tableIdentity(study),
    ...outcome,
    caveats: [...singletonCaveats(study), ...backtestCaveats(outcome), ...unconverged],
  };
}
