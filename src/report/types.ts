import type { BackendOptions } from '../device/compute.js';
import type { Comparison } from '../comparison/types.js';
import type {
  Diversity,
  SpeciesOptions,
  RankOptions,
  TaxonShares,
  TreeOptions,
  Zero,
} from '../posterior/types.js';
import type { BacktestVerdict, Prediction } from '../forecast/types.js';
import type { FrequencyCheck } from '../evaluation/types.js';
import type { TaskOptions } from '../common/progress.js';
import type { Run } from '../run/types.js';
import type { FitOptions } from '../fit/options.js';
import type { Metadata } from '../table/types.js';
import type { Finding } from './section.js';

/** What to ask of a fit. */
export interface Questions extends TreeOptions, RankOptions, SpeciesOptions {
  /** The metadata column whose classes are compared. */
  by?: string;
  /** Terms to test, each adjusted for the others, as in `~ diet + ph + (1|mouse)`. */
  formula?: string;
  /** The metadata column that says which samples come from one subject. */
  subject?: string;
  /** The added sequencing to forecast, as a multiple of what was done. By default 1. */
  effort?: number;
  /** False leaves out distances and the PCoA, whose cost grows with the square of the groups. */
  beta?: boolean;
  /** True keeps samples with almost no reads in comparisons, ordinations and findings. */
  keepFailed?: boolean;
  /** The reads at which `richness` is taken. By default the median, or twice the least if lower. */
  richnessDepth?: number;
  /** Orders of Hill numbers for the tables. By default 1 and 2. */
  hill?: readonly number[];
  /** More metadata, in the order of the table's samples. They replace columns of the same name. */
  addedColumns?: Metadata['columns'];
  /** The command to show under Methods. By default one is made from the run's settings. */
  command?: string;
}

export interface AnalyzeOptions extends FitOptions, Questions {}

export interface ReportOptions extends Questions, BackendOptions, TaskOptions {
  /** Posterior draws behind diversity and forecasts. By default several hundred. */
  draws?: number;
  seed?: number;
  /** A backtest of the same table, whose misses become caveats of the forecasts. */
  backtest?: BacktestVerdict;
  /** The text of files that the extensions' commands wrote for this run, by name. */
  saved?: Readonly<Record<string, string>>;
}

/** All that the report shows. A part is absent if it was not asked for, or failed. */
export interface Results {
  run: Run;
  questions: Questions;
  saved: Readonly<Record<string, string>>;
  diversity?: Diversity;
  comparison?: Comparison;
  taxa?: TaxonShares;
  prediction?: Prediction;
  zeros?: Zero[];
  frequencies?: FrequencyCheck;
  /** About what the table does not allow, such as a comparison without replicates. */
  warnings: string[];
  /** A sentence for each step that broke. The other steps went on. */
  failures: string[];
}

/** What a command has computed already. */
export type Known = Pick<Results, 'diversity' | 'comparison'>;

export interface Analysis extends Results {
  /** Those that open the report, in plain words. */
  findings: Finding[];
  /** All those that open the report: about the table, the fit and the later steps. */
  warnings: string[];
  /** The text of report.html; empty if the page itself is among the `failures`. */
  report: string;
}
