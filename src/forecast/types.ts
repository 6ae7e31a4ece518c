import type { DetectionKind } from '../model/detection.js';
import type { Levy } from '../model/parameters.js';
import type { TaskOptions } from '../common/progress.js';
import type { JobOptions } from '../posterior/jobs.js';
import type { KeptDraw } from '../run/types.js';
import type { Summary } from '../numeric/summary.js';

/** Accepted by every computation on the kept draws of a run. */
export interface DrawOptions extends TaskOptions {
  /** How many of the kept draws to use. By default all, or fewer on a large table. */
  draws?: number;
  seed?: number;
}

export type ThreadedOptions = DrawOptions & JobOptions;

/** The exposure that each group gains at effort 1, fixed or as a function of the posterior draw. */
export type AddedExposure = ArrayLike<number> | ((draw: KeptDraw) => ArrayLike<number>);

/**
 * Where a new group's parameters come from: given, or those of the fitted group `like`.
 * `exposure` is what the group gets at effort 1; by default the mean of the fitted groups'.
 */
export type NewGroup = (Levy & { exposure?: number }) | { like: string };

/** The part of a backtest that caveats are made from. */
export interface BacktestVerdict {
  /** The table that was thinned. */
  table: { name: string; sha256: string; reads: number };
  model: string;
  /** The filter that was applied again after thinning. Absent means `none`. */
  detection?: DetectionKind | 'none';
  rows: (Summary & { fraction: number; actual: number; covered: boolean })[];
  samples?: Summary & { fitted: number; actual: number; covered: boolean; chao2: number };
}

export interface PredictOptions extends ThreadedOptions {
  /** Added efforts, as multiples of the present exposure or of `addedExposure`. Default [1]. */
  efforts?: number[];
  addedExposure?: AddedExposure;
  /** By default each draw borrows the parameters and exposure of a fitted group picked at random. */
  newGroup?: NewGroup;
  /** The new group's habitat: one of the run's, or `new`. By default it follows the group copied. */
  habitat?: string;
  /** Numbers of further samples whose new species are wanted, beside the same reads spent on depth. */
  moreSamples?: number[];
  /** Coverages for which the needed effort is wanted. Default [0.99, 0.999]. */
  coverages?: number[];
  /** Species seen up to this many times are reported by their count. Default 10. */
  maxTimesSeen?: number;
  /** Draws for the entropies. By default as many as a fixed amount of work allows. */
  entropyDraws?: number;
  /** A backtest of the same table; its failures become caveats. */
  backtest?: BacktestVerdict;
}

export type Quantity =
  /** Species that no group has shown so far. */
  | 'new_species'
  /** Species new to the group but known from another. Groups only. */
  | 'new_to_group'
  | 'reads_new_species'
  | 'reads_new_clusters'
  | 'reads_known_clusters'
  /** Shannon entropy of the group's rates of all new species; 0 when none appear. */
  | 'unseen_entropy'
  /** The same over only the new species that the group itself shows. Groups only. */
  | 'shown_entropy'
  /** The coverage to expect once the effort has been added. */
  | 'coverage';

/** A row of prediction.tsv. In every row type, `group` is empty for the whole study. */
export interface ForecastRow extends Summary {
  group: string;
  quantity: Quantity;
  effort: number;
}

/** About the species seen exactly `times_seen` times in a group, or in the whole study. */
export interface TimesSeenRow extends Summary {
  group: string;
  times_seen: number;
  /** How many such species there are. */
  species: number;
  /** `share`: the mean share of one of them. `seen_again`: how many the added effort shows again. */
  quantity: 'share' | 'seen_again';
  /** Absent for `share`. */
  effort?: number;
}

/** The number of species shown by `depth` times the present exposure. */
export interface CurveRow extends Summary {
  group: string;
  depth: number;
  /** `depth` times the present reads. */
  reads: number;
  /** Depths below 1 thin the table, depth 1 is the table, and depths above 1 are forecast. */
  part: 'thinned' | 'observed' | 'forecast';
}

/** The added effort at which the expected coverage reaches `coverage`; 0 if it is there already. */
export interface CoverageEffortRow extends Summary {
  group: string;
  coverage: number;
}

/** A row of more-samples.tsv. Where the fit pooled samples, each further one is a whole group. */
export interface MoreSamplesRow extends Summary {
  samples: number;
  /**
   * New species in the further samples; with the same reads added to the fitted ones instead; and
   * in the further samples by Chao2, whose sd and interval are NaN.
   */
  quantity: 'new_species' | 'new_species_deeper' | 'new_species_chao2';
}

/** The size of the species pool, which is finite only where α₀ < 0. */
export interface Richness {
  observed: number;
  /** The posterior probability that α₀ < 0. */
  chanceFinite: number;
  /** Infinite in the draws where α₀ ≥ 0, so the mean and the upper quantiles may be too. */
  total: Summary;
  /** The finding, as a sentence. */
  statement: string;
}

export interface Prediction {
  /** The number of posterior draws used. */
  draws: number;
  forecasts: ForecastRow[];
  /** `group` is empty; `new_to_group` counts the known species that the new group shows. */
  newGroup: { rule: string; forecasts: ForecastRow[] };
  timesSeen: TimesSeenRow[];
  curves: CurveRow[];
  coverageEfforts: CoverageEffortRow[];
  /** Empty unless `moreSamples` was given. */
  moreSamples: MoreSamplesRow[];
  richness: Richness;
  /** Whether this model failed a backtest of this table; `caveats` then says how. */
  failedBacktest: boolean;
  /** Reasons to distrust these forecasts. Show them beside any forecast. */
  caveats: string[];
  /** How the figures were made, where that depends on the table. */
  notes: string[];
}

export interface FutureOptions extends Pick<PredictOptions, 'addedExposure' | 'seed'> {
  /** Default 1. */
  effort?: number;
  /** How many futures to draw, each under another posterior draw. Default 1. */
  futures?: number;
  /** Samples a new group in place of the fitted ones; `true` takes the default rule. */
  newGroup?: NewGroup | true;
  /** Samples a new group of this habitat. */
  habitat?: string;
}

/** The reads of one species in one group's future sample, by component. */
export interface FutureCell {
  /** From 1. */
  future: number;
  effort: number;
  /** Empty for a new group. */
  group: string;
  /** New species are numbered within each future: `new_1`, `new_2`, …. */
  feature: string;
  taxonomy?: string;
  reads_new_species: number;
  reads_new_clusters: number;
  reads_known_clusters: number;
}
