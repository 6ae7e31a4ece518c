// The real-data study of James, Lee and Pandey: generalised gamma against gamma on held-out reads.
import { InputError } from '../common/errors.js';
import { checkRules } from '../common/option-rules.js';
import { diversity } from '../posterior/diversity.js';
import type { Diversity } from '../posterior/types.js';
import { mean, type Summary } from '../numeric/summary.js';
import { fit, type FitOptions } from '../fit/fit.js';
import type { Study } from '../table/types.js';
import { asStep } from './backtest.js';
import { describeEvaluations } from './describe.js';
import { evaluate } from './evaluate.js';
import { PAPER_SETTINGS } from './limits.js';
import { EVALUATE_RULES } from './options.js';
import { split } from './split.js';
import type { EvaluateOptions, Evaluation } from './types.js';

export interface PaperStudyOptions
  extends Omit<FitOptions, 'model'>, Pick<EvaluateOptions, 'effort'> {
  /** Held-out reads. Without them the table is split. */
  test?: Study;
  /** The share of the reads to fit when the table is split. Default 0.5. */
  fraction?: number;
}

export interface ModelResult {
  evaluation: Evaluation;
  diversity: Diversity;
}

export interface PaperStudy {
  gg: ModelResult;
  gamma: ModelResult;
  warnings: string[];
}

/** Fits both models, by default with ζ = 1 and an exposure of 100 for every sample. */
export async function paperStudy(
  study: Study,
  { test, fraction, effort, ...given }: PaperStudyOptions = {},
): Promise<PaperStudy> {
  checkRules(EVALUATE_RULES, { effort });
  if (test && fraction !== undefined) {
    throw new InputError(
      '--fraction splits the table, which --test makes needless. Give only one.',
    );
  }
  const { zeta = PAPER_SETTINGS.zeta, exposure = PAPER_SETTINGS.exposure } = given;
  const { seed, signal, backend, adapter, threads } = given;
  const parts = test ? { train: study, test } : split(study, { fraction, seed });
  const warnings = new Set(test ? [] : [...parts.train.warnings, ...parts.test.warnings]);

  async function resultOf(model: 'gg' | 'gamma'): Promise<ModelResult> {
    const options = asStep(model, { ...given, model, zeta, exposure });
    const task = { seed, signal, onProgress: options.onProgress };
    const run = await fit(parts.train, options);
    const evaluation = await evaluate(run, parts.test, { ...task, effort });
    for (const warning of run.warnings) warnings.add(`${model}: ${warning}`);
    for (const warning of evaluation.warnings) warnings.add(warning);
    const asInPaper = { ...task, backend, adapter, threads, species: 'table' } as const;
    return { evaluation, diversity: await diversity(run, asInPaper) };
  }

  return { gg: await resultOf('gg'), gamma: await resultOf('gamma'), warnings: [...warnings] };
}

/** One quantity of a group, or of a pair of groups, under both models. */
export interface Paired {
  group: string;
  other?: string;
  gg: Summary;
  gamma: Summary;
}

type Row = Summary & Pick<Paired, 'group' | 'other'>;

/** Both models give the same rows in the same order. */
function paired(study: PaperStudy, rowsOf: (result: ModelResult) => Row[]): Paired[] {
  const gamma = rowsOf(study.gamma);
  return rowsOf(study.gg).map((gg, i) => ({
    group: gg.group,
    other: gg.other,
    gg,
    gamma: gamma[i],
  }));
}

export function contrastsOf(study: PaperStudy) {
  const distances = (measure: string) =>
    paired(study, (result) => result.diversity.beta.filter((row) => row.measure === measure));
  return {
    ks: paired(study, (result) => result.evaluation.ks.filter((row) => row.group !== '')),
    entropy: paired(study, (result) =>
      result.diversity.alpha.filter((row) => row.measure === 'shannon'),
    ),
    brayCurtisRates: distances('bray_curtis_rates'),
    brayCurtis: distances('bray_curtis'),
  };
}

export function describePaperStudy(study: PaperStudy): string[] {
  const { ks, entropy, brayCurtisRates } = contrastsOf(study);
  const [gg, gamma] = [study.gg.evaluation, study.gamma.evaluation];
  const gain = gg.logLikelihood.mean - gamma.logLikelihood.mean;
  const tally = (name: string, direction: 'lower' | 'higher', rows: Paired[], unit: string) => {
    if (rows.length === 0) return [];
    const count = rows.filter(
      (row) => row.gg.mean < row.gamma.mean === (direction === 'lower'),
    ).length;
    const average = (model: 'gg' | 'gamma') => mean(rows.map((row) => row[model].mean)).toFixed(3);
    return `${name} is ${direction} under gg in ${count} of ${rows.length} ${unit} (means: gg ${average('gg')}, gamma ${average('gamma')}).`;
  };
  return [
    ...describeEvaluations([
      ['gg', { ...gg, notes: [] }],
      ['gamma', { ...gamma, notes: [] }],
    ]),
    `The held-out log-likelihood is ${Math.abs(gain).toFixed(1)} ${gain > 0 ? 'higher' : 'lower'} under gg.`,
    tally('The KS statistic', 'lower', ks, 'groups'),
    tally('Shannon entropy', 'higher', entropy, 'groups'),
    tally('Bray-Curtis on rates', 'lower', brayCurtisRates, 'pairs'),
  ].flat();
}
