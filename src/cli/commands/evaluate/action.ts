import { basename, join, resolve } from 'node:path';
import { findBacktest } from '../../../node/backtest-file.js';
import type { ReadFileOptions } from '../../../node/read-study.js';
import { readRun } from '../../../node/run-folder.js';
import { comparisonKey, describeEvaluations } from '../../../evaluation/describe.js';
import { evaluate } from '../../../evaluation/evaluate.js';
import { evaluationFiles, sideBySideLines } from '../../../evaluation/files.js';
import type { EvaluateOptions, Evaluation } from '../../../evaluation/types.js';
import type { ForecastFlags } from '../../forecast-options.js';
import { withProgress } from '../../progress.js';
import { printWarnings, resultsFolder, writeResults } from '../../results.js';
import { loadStudy } from '../../table-options.js';

export interface EvaluateFlags extends ForecastFlags, ReadFileOptions {
  test: string;
  effort?: EvaluateOptions['effort'];
}

const NOT_COMPARABLE =
  'The runs differ in their table or its grouping, so their log-likelihoods cannot be compared.';

/** Under --out, each of several runs has a folder of its own. */
function destination(paths: string[], index: number, out?: string): string | undefined {
  if (out === undefined || paths.length === 1) return out;
  return join(out, `${index + 1}-${basename(resolve(paths[index]))}`);
}

export async function evaluateAction(paths: string[], flags: EvaluateFlags): Promise<void> {
  const { effort, draws, seed, out } = flags;
  const test = await loadStudy(flags.test, flags);
  const evaluations: [string, Evaluation][] = [];
  const keys = new Set<string>();
  const written: string[] = [];
  for (const [index, path] of paths.entries()) {
    const run = await readRun(path);
    const backtest = await findBacktest(path, flags.backtest);
    const folder = await resultsFolder(path, destination(paths, index, out));
    const evaluation = await withProgress((task) =>
      evaluate(run, test, { effort, draws, seed, backtest, ...task }),
    );
    written.push(await writeResults(folder, evaluationFiles(evaluation)));
    evaluations.push([path, evaluation]);
    keys.add(comparisonKey(run));
  }
  if (out !== undefined && paths.length > 1) {
    written.push(await writeResults(out, { 'evaluations.tsv': sideBySideLines(evaluations) }));
  }
  const warnings = new Set(evaluations.flatMap(([, evaluation]) => evaluation.warnings));
  printWarnings([...warnings, ...(keys.size > 1 ? [NOT_COMPARABLE] : [])]);
  console.log([...describeEvaluations(evaluations), ...written].join('\n'));
}
