import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../common/errors.js';
import { BACKTEST_FILE } from '../evaluation/files.js';
import { parseBacktest } from '../evaluation/options.js';
import type { BacktestVerdict } from '../forecast/types.js';
import { printable } from '../common/wording.js';
import { readInputFile } from './read-study.js';

/** The backtest in the named file or folder, or else the one in the run's folder if there is one. */
export async function findBacktest(
  run: string,
  named?: string,
): Promise<BacktestVerdict | undefined> {
  const inFolder = join(named ?? run, BACKTEST_FILE);
  const path = existsSync(inFolder) ? inFolder : named;
  if (path === undefined) return undefined;
  const backtest = parseBacktest(new TextDecoder().decode((await readInputFile(path)).bytes));
  if (backtest) return backtest;
  throw new InputError(
    `${printable(path)} is not a ${BACKTEST_FILE} as \`phibp backtest\` writes it. Run the backtest again.`,
  );
}
