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

export function singletonCaveats({ table }: Study): string[] {
  if (!lacksSingletons(table)) return [];
  return [
    'This table has few or no singletons, as after denoising or filtering. Forecasts of new ' +
      'species rest on the rarest counts, and on such tables they can be several times too high.',
  ];
}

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
  const meaning = tooMany ? 'too high, as is usual after denoising' : 'too low';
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

/** What should stand beside every forecast from a run. A backtest of another table is ignored. */
export function forecastCaveats(run: Run, backtest?: BacktestVerdict): string[] {
  const denoised = singletonCaveats(run.study);
  const applies = backtest && isSameTable(backtest.table, tableIdentity(run.study));
  return [
    ...(denoised.length > 0 ? denoised : slopeCaveats(run)),
    ...(applies ? backtestCaveats(backtest) : []),
    ...(run.converged ? [] : ['The fit has not converged, so its forecasts are rough.']),
  ];
}

/** Says so when no backtest vouches for the forecasts. */
export function backtestNotes(run: Run, backtest?: BacktestVerdict): string[] {
  const cure = '`phibp backtest` shows how far to trust these forecasts.';
  if (!backtest) return [`This table has not been backtested; ${cure}`];
  if (!isSameTable(backtest.table, tableIdentity(run.study))) {
    return [`The backtest is of another table and was ignored; ${cure}`];
  }
  const model = printable(backtest.model);
  if (model !== run.settings.model) return [`The backtest is of another model, ${model}; ${cure}`];
  return backtest.rows.every((row) => row.covered) ? ['This table passed its backtest.'] : [];
}
