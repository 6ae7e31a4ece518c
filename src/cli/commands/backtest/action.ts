import { backtest } from '../../../evaluation/backtest.js';
import { describeBacktest } from '../../../evaluation/describe.js';
import { backtestFiles } from '../../../evaluation/files.js';
import type { FitOptions } from '../../../fit/options.js';
import { withProgress } from '../../progress.js';
import type { RefitFlags } from '../../refit-options.js';
import { resultsFolder, writeResults } from '../../results.js';
import { loadTableOrRun } from '../../table-or-run.js';

export interface BacktestFlags extends RefitFlags {
  fraction?: number[];
  holdOutSamples: boolean;
  out?: string;
}

export async function backtestAction(path: string, flags: BacktestFlags, given: FitOptions) {
  const { fraction: fractions, holdOutSamples } = flags;
  const subject = await loadTableOrRun(path, flags);
  const out = flags.out ?? ('study' in subject ? path : undefined);
  const folder = out === undefined ? undefined : await resultsFolder(path, out);
  const result = await withProgress((task) =>
    backtest(subject, { ...given, fractions, holdOutSamples, ...task }),
  );
  const closing =
    folder === undefined
      ? 'Nothing was written. With --out RUN, forecasts from that run carry this result.'
      : await writeResults(folder, backtestFiles(result));
  console.log([...describeBacktest(result), closing].join('\n'));
}
