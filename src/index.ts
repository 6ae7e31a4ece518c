// The public API, for Node and browsers. Every name here is a promise: add deliberately.
// Options and results have named types; their rows are reached by indexing, as in `Run['summary']`.

export { InputError } from './common/errors.js';
export type { Progress, TaskOptions } from './common/progress.js';
export { listDevices, type BackendOptions, type DeviceList } from './device/compute.js';

// Tables
export { readStudy, type InputFile, type ReadOptions } from './table/read.js';
export { createStudy, type StudyData } from './table/create.js';
export { inspectStudy, type Inspection } from './table/inspect.js';
export type { Study } from './table/types.js';

// Fitting
export { fit } from './fit/fit.js';
export { resume } from './fit/resume.js';
export { mergeRuns } from './store/merge.js';
export type { FitOptions, ResumeOptions } from './fit/options.js';
export type { Checkpoint, Run } from './run/types.js';
export type { Summary } from './numeric/summary.js';
export { essBulk, essTail, mcseMean, nestedRhat, rhat } from './diagnostics/convergence.js';

// The posterior
export { diversity } from './posterior/diversity.js';
export { abundance } from './posterior/abundance.js';
export { latentClusters } from './posterior/clusters.js';
export type {
  Abundance,
  AbundanceOptions,
  ClusterOptions,
  Clusters,
  Diversity,
  DiversityOptions,
} from './posterior/types.js';
export { compare } from './comparison/compare.js';
export type { CompareOptions, Comparison } from './comparison/types.js';

// Forecasts and their checks
export { predict } from './forecast/predict.js';
export { simulateFuture } from './forecast/future.js';
export { checkFrequencies } from './evaluation/frequencies.js';
export { split, type SplitOptions } from './evaluation/split.js';
export { rarefy, type RarefyOptions } from './evaluation/rarefy.js';
export { evaluate } from './evaluation/evaluate.js';
export { backtest, type BacktestOptions } from './evaluation/backtest.js';
export type { FutureOptions, Prediction, PredictOptions } from './forecast/types.js';
export type { Backtest, EvaluateOptions, Evaluation, FrequencyCheck } from './evaluation/types.js';

// The report
export { analyze, analyzeRun } from './report/analyze.js';
export { analysisFiles } from './report/files.js';
export type { Analysis, AnalyzeOptions, ReportOptions } from './report/types.js';

// The model
export { simulate, type SimulateOptions, type Simulation } from './simulation/simulate.js';
export { groupCounts } from './table/groups.js';
export { marginalLogLikelihood, speciesLogLikelihoods } from './model/likelihood.js';
export { clusterCountPmf } from './model/cluster-law.js';
export type { Hyperparameters } from './model/parameters.js';

// Extensions
export { effects } from './effects/effects.js';
export type { Effects, EffectsOptions } from './effects/types.js';
export { exposureEffects, futureExposure } from './posterior/exposure.js';
export { strainFitness } from './posterior/strain-fitness.js';
export { traits } from './traits/traits.js';
export type { Traits, TraitsOptions } from './traits/types.js';
export { simulateExtension } from './simulation/variants/simulate.js';
export type { ExtensionOptions, ExtensionSimulation } from './simulation/variants/types.js';
