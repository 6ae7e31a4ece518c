import type { BacktestVerdict, DrawOptions } from '../forecast/types.js';
import type { Summary } from '../numeric/summary.js';

/** The number of species with a count from `from` to `to`: observed, and summarised over simulations. */
export interface FrequencyRow extends Summary {
  group: string;
  from: number;
  to: number;
  observed: number;
}

/** The Kolmogorov–Smirnov distance between observed and simulated non-zero counts. */
export interface KsRow extends Summary {
  group: string;
}

/** Frequencies of frequencies, observed against simulated. */
export interface FrequencyCheck {
  draws: number;
  frequencies: FrequencyRow[];
  ks: KsRow[];
  /** Over draws and groups, the whole study's row aside. */
  meanKs: number;
}

/** A forecast of new species beside what came. */
export interface NewSpeciesScore extends Summary {
  actual: number;
  /** Whether the 95% interval holds `actual`. */
  covered: boolean;
}

/** One thinning of a backtest. */
export interface BacktestRow extends NewSpeciesScore {
  /** The share of the reads that was fitted. */
  fraction: number;
  /** The other reads over the fitted ones. */
  effort: number;
  /** Species among the fitted reads. */
  species: number;
  /** New species by the Chao1 extrapolation. */
  chao1: number;
  converged: boolean;
}

/** A fit to half of the samples, or of the pooled groups, and its forecast for the others. */
export interface SamplesBacktest extends NewSpeciesScore {
  fitted: number;
  heldOut: number;
  /** Species in the fitted samples. */
  species: number;
  /** New species by the Chao2 extrapolation. */
  chao2: number;
  converged: boolean;
}

export interface Backtest extends BacktestVerdict {
  rows: BacktestRow[];
  /** Absent if the groups are too few. */
  samples?: SamplesBacktest;
  caveats: string[];
}

export interface EvaluateOptions extends DrawOptions {
  /**
   * The test exposure of a sample over its fitted one: one number, one for each group, or
   * `by-group` for each group's own ratio of reads. By default the ratio of all reads.
   */
  effort?: number | 'by-group' | number[];
  backtest?: BacktestVerdict;
}

/** The contents of evaluation.json. */
export interface Evaluation extends FrequencyCheck {
  model: string;
  /** The name of the test table. */
  test: string;
  /** The effort, weighted by the groups' fitted reads if it differs between them. */
  effort: number;
  /** log P(test | fitted table, hyperparameters), and its value under each draw. */
  logLikelihood: Summary & { values: number[] };
  newSpecies: NewSpeciesScore;
  caveats: string[];
  warnings: string[];
  notes: string[];
}
