import { stat } from 'node:fs/promises';
import { InputError } from '../../../common/errors.js';
import { readRun } from '../../../node/run-folder.js';
import { backtest } from '../../../evaluation/backtest.js';
import { describeBacktest } from '../../../evaluation/describe.js';
import { backtestFiles } from '../../../evaluation/files.js';
import type { FitOptions } from '../../../fit/options.js';
import { problemSettings } from '../../../fit/settings.js';
import { withProgress } from '../../progress.js';
import type { RefitFlags } from '../../refit-options.js';
import { resultsFolder, writeResults } from '../../results.js';
import { loadStudy, tableOptions } from '../../table-options.js';

export interface BacktestFlags extends RefitFlags {
  fraction?: number[];
  out?: string;
}

/** The table, the model options that come with it, and the folder to write to. */
async function openSubject(path: string, flags: BacktestFlags) {
  if (!(await stat(path).catch(() => undefined))?.isDirectory()) {
    return { study: await loadStudy(path, flags), settings: undefined, out: flags.out };
  }
  if (Object.values(tableOptions(flags)).some((value) => value !== undefined)) {
    throw new InputError(
      'A run holds its table as it was read. Leave out the flags for reading one.',
    );
  }
  const { study, settings } = await readRun(path);
  return { study, settings: problemSettings(settings), out: flags.out ?? path };
}

export async function backtestAction(path: string, flags: BacktestFlags, given: FitOptions) {
  const { study, settings, out } = await openSubject(path, flags);
  const folder = out === undefined ? undefined : await resultsFolder(path, out);
  const priors = { ...settings?.priors, ...given.priors };
  const options = { ...settings, ...given, priors, fractions: flags.fraction };
  const result = await withProgress((task) => backtest(study, { ...options, ...task }));
  const closing =
    folder === undefined
      ? 'Nothing was written. With --out RUN, forecasts from that run carry this result.'
      : await writeResults(folder, backtestFiles(result));
  console.log([...describeBacktest(result), closing].join('\n'));
}
