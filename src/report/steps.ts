// The computations between a fit and its report. One that breaks does not stop the others.
import { InputError } from '../common/errors.js';
import { compare, subjectColumn } from '../comparison/compare.js';
import { taxonShares } from '../posterior/composition/taxon-shares.js';
import { diversity } from '../posterior/diversity.js';
import { likeliestSamplingZeros } from '../posterior/zeros.js';
import { checkFrequencies } from '../evaluation/frequencies.js';
import { usualMoreSamples } from '../forecast/more-samples.js';
import { predict } from '../forecast/predict.js';
import type { Run } from '../run/types.js';
import { comparisonQuestions, measureQuestions, pickQuestions } from './questions.js';
import type { Known, ReportOptions, Results } from './types.js';

const ZEROS_SHOWN = 15;

export function failureOf(what: string, error: unknown): string {
  const reason = error instanceof Error ? error.message : String(error);
  return `${what} failed, and is left out: ${reason}`;
}

/** Gives the result of `work`, or that of `instead` if the table does not allow it. */
async function unlessRefused<T>(work: Promise<T>, instead: (reason: string) => T | Promise<T>) {
  try {
    return await work;
  } catch (error) {
    if (error instanceof InputError) return instead(error.message);
    throw error;
  }
}

export async function computeResults(
  run: Run,
  options: ReportOptions,
  known: Known = {},
): Promise<Results> {
  const { by, formula, effort = 1, saved = {}, backtest } = options;
  const { draws, seed, onProgress, signal, backend, adapter, threads } = options;
  const task = { draws, seed, threads, onProgress, signal };
  const onDevice = { ...task, backend, adapter, ...measureQuestions(options) };
  const warnings: string[] = [];
  const failures: string[] = [];

  async function step<T>(what: string, work: () => T | Promise<T>): Promise<T | undefined> {
    signal?.throwIfAborted();
    try {
      return await work();
    } catch (error) {
      signal?.throwIfAborted();
      failures.push(failureOf(what, error));
      return undefined;
    }
  }

  // The distances of very many groups may not fit in memory.
  const alphaOnly = async (reason: string) => {
    const result = await diversity(run, { ...onDevice, beta: false });
    warnings.push(`Distances are left out. ${reason}`);
    return result;
  };
  const diversities = await step(
    'Diversity',
    () => known.diversity ?? unlessRefused(diversity(run, onDevice), alphaOnly),
  );
  const noComparison = (reason: string) =>
    void warnings.push(`No classes were compared. ${reason}`);
  const comparison = await step('The comparison', () => {
    if (known.comparison || !diversities || (by ?? formula) === undefined) return known.comparison;
    const asked = { ...comparisonQuestions(options), ...task, diversity: diversities };
    // Classes without replicates are no reason to give up the formula.
    const formulaAlone = (reason: string) => {
      noComparison(reason);
      if (by === undefined || formula === undefined) return undefined;
      return unlessRefused(compare(run, { ...asked, by: undefined }), noComparison);
    };
    return unlessRefused(compare(run, asked), formulaAlone);
  });
  return {
    run,
    questions: { ...pickQuestions(options), subject: subjectColumn(options), effort },
    saved,
    diversity: diversities,
    comparison,
    taxa: await step('The shares of the taxa', () =>
      taxonShares(run, { ...task, backend, adapter, taxaRank: options.taxaRank }),
    ),
    prediction: await step('The forecast', () =>
      predict(run, { ...task, efforts: [effort], moreSamples: usualMoreSamples(run), backtest }),
    ),
    zeros: await step('The search for zeros', () =>
      likeliestSamplingZeros(run, { effort, limit: ZEROS_SHOWN }),
    ),
    frequencies: await step('The check of the model', () => checkFrequencies(run, task)),
    warnings,
    failures,
  };
}
