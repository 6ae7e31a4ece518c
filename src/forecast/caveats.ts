import { filterOf } from '../posterior/depth/filter.js';
import type { Run } from '../run/types.js';
import { lacksSingletons } from '../table/singletons.js';
import { rowSums } from '../table/sparse.js';
import type { Study } from '../table/types.js';
import { counted, printable, withCommas } from '../common/wording.js';
import { describeCount, expectedSingletons } from './new-species.js';
import type { BacktestVerdict } from './types.js';

/** A smaller misfit is not worth a caveat, however certain it is. */
const NOTABLE_RATIO = 1.25;

export function tableIdentity({ source, table }: Study): BacktestVerdict['table'] {
  const reads = table.cells.count.reduce((sum, count) => sum + count, 0);
  return { name: source.name, sha256: source.sha256, reads };
}

/** The reads tell a subset of the samples from the whole file. */
export function isSameTable(
  one: BacktestVerdict['table'],
  other: BacktestVerdict['table'],
): boolean {
  return one.sha256 === other.sha256 && one.reads === other.reads;
}

const UNMODELLED_FILTER =
  'This table has few or no singletons, as after denoising or filtering, and the fit has no curve ' +
  'of detection (--detection). On denoised reads such forecasts of new species were 3 to 10 times too low.';

const BELOW_THE_FILTER =
  'The pipeline dropped the rarest counts, so these forecasts rest on the model’s view of them. ' +
  'On denoised reads new species came 0.7 to 1.6 times as often as forecast, at two to ten times the depth. With --model flexible they came up to 5 times as often.';

/**
 * Singletons are the slope of the accumulation curve at the observed depth (Good and Turing), so
 * a model that misses their number starts its forecast at the wrong slope.
 */
function slopeCaveats(run: Run): string[] {
  const observed = rowSums(run.counts.cells).filter((total) => total === 1).length;
  const expected = expectedSingletons(run);
  const tooMany = observed < expected['q2.5'] && expected.mean > NOTABLE_RATIO * observed;
  const tooFew = observed > expected['q97.5'] && observed > NOTABLE_RATIO * expected.mean;
  if (!tooMany && !tooFew) return [];
  const meaning = tooMany ? 'too high, or too low if a filter removed the others' : 'too low';
  return [
    `This table has ${counted(observed, 'singleton')} where the model expects ` +
      `${describeCount(expected.mean, expected)}, so forecasts of new species are likely ${meaning}.`,
  ];
}

export function describeFraction(fraction: number): string {
  return `${Number((100 * fraction).toPrecision(3))}%`;
}

function describeMiss(row: BacktestVerdict['rows'][number]): string {
  const direction = row.actual < row['q2.5'] ? 'too high' : 'too low';
  return (
    `from ${describeFraction(row.fraction)} of the reads it forecast ` +
    `${describeCount(row.mean, row)} new species and ${withCommas(row.actual)} came (${direction})`
  );
}

export function backtestCaveats({
  model,
  rows,
}: Pick<BacktestVerdict, 'model' | 'rows'>): string[] {
  const misses = rows.filter((row) => !row.covered).map(describeMiss);
  if (misses.length === 0) return [];
  return [`The ${printable(model)} model failed its backtest on this table: ${misses.join('; ')}.`];
}

function fitCaveats(run: Run): string[] {
  if (filterOf(run.kept)) return [BELOW_THE_FILTER];
  return lacksSingletons(run.study.table) ? [UNMODELLED_FILTER] : slopeCaveats(run);
}

/** What should stand beside every forecast from a run. A backtest of another table is ignored. */
export function forecastCaveats(run: Run, backtest?: BacktestVerdict): string[] {
  const applies = backtest && isSameTable(backtest.table, tableIdentity(run.study));
  return [
    ...fitCaveats(run),
    ...(applies ? backtestCaveats(backtest) : []),
    ...(run.converged ? [] : ['The fit has not converged, so its forecasts are rough.']),
  ];
}

/** Why a backtest says nothing of this run's forecasts, if so. */
function mismatch(run: Run, backtest: BacktestVerdict): string | undefined {
  if (!isSameTable(backtest.table, tableIdentity(run.study)))
    return 'another table and was ignored';
  const { model, detection = 'none' } = backtest;
  if (model !== run.settings.model) return `another model, ${printable(model)}`;
  const own = filterOf(run.kept)?.kind ?? 'none';
  return detection === own ? undefined : `another model, with --detection ${detection}`;
}

export function failedBacktest(run: Run, backtest?: BacktestVerdict): boolean {
  return !!backtest && !mismatch(run, backtest) && backtest.rows.some((row) => !row.covered);
}

/** Says so when no backtest vouches for the forecasts. */
export function backtestNotes(run: Run, backtest?: BacktestVerdict): string[] {
  const cure = '`phibp backtest` shows how far to trust these forecasts.';
  if (!backtest) return [`This table has not been backtested; ${cure}`];
  const other = mismatch(run, backtest);
  if (other) return [`The backtest is of ${other}; ${cure}`];
  const { samples } = backtest;
  return [
    ...(failedBacktest(run, backtest) ? [] : ['This table passed its backtest.']),
    ...(samples
      ? [
          `In the backtest from ${samples.fitted} samples, the others showed ${withCommas(samples.actual)} new species; ` +
            `the model forecast ${describeCount(samples.mean, samples)} and Chao2 ${withCommas(Math.round(samples.chao2))}.`,
        ]
      : []),
  ];
}
