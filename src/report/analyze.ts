import type { Run } from '../run/types.js';
import { fit } from '../fit/fit.js';
import { withColumns } from '../table/more-metadata.js';
import type { Study } from '../table/types.js';
import { checkedOptions, pickQuestions, withoutQuestions } from './questions.js';
import { computeResults, failureOf } from './steps.js';
import type { Analysis, AnalyzeOptions, Known, ReportOptions, Results } from './types.js';

/** Only a report needs the plotting library, so it is loaded here and not with the package. */
async function render(results: Results) {
  const [{ outlineOf }, { pageText }] = await Promise.all([
    import('./outline.js'),
    import('./page.js'),
  ]);
  const outline = outlineOf(results);
  const { warnings, failures } = outline;
  const findings = outline.findings.map(({ headline, detail, caveats = [] }) => {
    return { headline, detail, caveats };
  });
  return { report: pageText(results, outline), findings, warnings, failures };
}

/** `analyzeRun`, without the steps whose results are `known`. */
export async function analyzeFrom(
  fitted: Run,
  given: ReportOptions,
  known: Known = {},
): Promise<Analysis> {
  const options = await checkedOptions(fitted.study, given);
  const run = options.addedColumns
    ? { ...fitted, study: withColumns(fitted.study, options.addedColumns) }
    : fitted;
  const results = await computeResults(run, options, known);
  options.onProgress?.({ stage: 'Drawing the report', done: 0, total: 1 });
  try {
    return { ...results, ...(await render(results)) };
  } catch (error) {
    const failures = [...results.failures, failureOf('The report', error)];
    return { ...results, failures, findings: [], report: '' };
  }
}

/**
 * Diversity, comparisons, forecasts, checks and the report of a finished fit.
 * A step that breaks is named in `failures` and at the top of the report; the others go on.
 */
export function analyzeRun(run: Run, options: ReportOptions = {}): Promise<Analysis> {
  return analyzeFrom(run, options);
}

/** `fit`, and then `analyzeRun`. Once the fit has finished, only `signal` can make it reject. */
export async function analyze(study: Study, options: AnalyzeOptions = {}): Promise<Analysis> {
  const { backend, adapter, threads, onProgress, signal } = options;
  const later = { ...pickQuestions(options), backend, adapter, threads, onProgress, signal };
  const checked = await checkedOptions(study, later);
  return analyzeRun(await fit(study, withoutQuestions(options)), checked);
}
