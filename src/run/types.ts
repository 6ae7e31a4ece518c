import type { ExposureScope } from './names.js';
import type { SpeciesRank, UnassignedRule } from '../table/taxa/names.js';
import type { Hyperparameters } from '../model/parameters.js';
import type { ModelSpec } from '../model/priors.js';

import type { Summary } from '../numeric/summary.js';
import type { GroupedCounts, Study } from '../table/types.js';

/** The options of a fit, with every default filled in. */
export interface FitSettings extends ModelSpec {
  groupBy?: string;
  /** `depth`, `equal`, a metadata column or a number. */
  exposure: string | number;
  /** Shares a group's exposure among its samples by their metadata, as in `~ lane + log(volume)`. */
  exposureFormula?: string;
  /** Whether the formula has one set of coefficients (the default), or one for each group. */
  exposureScope?: ExposureScope;
  /** Lets each sample's exposure scatter round the formula. */
  exposureNoise?: boolean;
  /** Takes the taxa of this rank as the species, and their features as observed clusters. */
  speciesRank?: SpeciesRank;
  /** What becomes of features that have no name at that rank; the default is `parent`. */
  unassigned?: UnassignedRule;
  /** `none`, `auto` if they were found from the counts, or a metadata column. Absent means `none`. */
  habitat?: string;
  /** Why `auto` chose as it did. A fit writes its own, whatever is passed in. */
  reasons?: { detection?: string; habitat?: string; model?: string };
  sampler: 'marginal' | 'gibbs';
  chains: number;
  warmup: number;
  /** Per chain. Absent when sampling goes on until the diagnostics are good. */
  draws?: number;
  /** The cap on draws per chain while `draws` is absent. */
  maxDraws?: number;
  thin: number;
  seed: number;
  /** The most draws for which species rates are kept. */
  keep: number;
  /** The number of equal blocks of chains that each share a starting point. */
  superchains?: number;
  shard?: Shard;
}

/** Part `index`, from 1, of a study that is spread over `count` runs. */
export interface Shard {
  index: number;
  count: number;
}

/** The draws of one free hyperparameter. */
export interface ParameterDraws {
  /** `alpha0`, `theta0`, `alpha[1]`, …, as in draws.csv. */
  name: string;
  /** The name of the parameter's group, if it has one. */
  group?: string;
  /** One array per chain, all of one length. */
  chains: Float64Array[];
}

/** A row of summary.tsv. */
export interface ParameterSummary extends Summary {
  parameter: string;
  group: string;
  mcse: number;
  rhat: number;
  ess_bulk: number;
  ess_tail: number;
  /** Only in a run with superchains. */
  rhat_nested?: number;
}

/** A row of convergence.tsv: the worst diagnostics over all parameters in the first `draws` draws. */
export interface ConvergencePoint {
  draws: number;
  rhat: number;
  ess_bulk: number;
  ess_tail: number;
  rhat_nested?: number;
}

/** A row of chains.tsv. */
export interface ChainRecord {
  seed: number;
  /** The chain's number over all shards, from 0. With the seed it keys the random numbers. */
  stream: number;
  /** The share of group proposals accepted after warm-up. */
  acceptance: number;
  /** Why the chain looks stuck, if it does. */
  stuck?: string;
}

/** One joint posterior draw of the hyperparameters and of every species' global rate. */
export interface KeptDraw {
  /** Indices into `ParameterDraws.chains`, from 0. */
  chain: number;
  draw: number;
  hyperparameters: Hyperparameters;
  /** log H_l, in the order of the table's features. */
  logRates: Float32Array;
  /** With habitats: log H_lk, in the order of `populationsOf`. `logRates` is then log G_l. */
  logHabitatRates?: Float32Array;
}

/** A finished fit: all that later computations need. */
export interface Run {
  study: Study;
  counts: GroupedCounts;
  settings: FitSettings;
  draws: ParameterDraws[];
  summary: ParameterSummary[];
  /** A thinned set of draws, usually several hundred, spread over chains and iterations. */
  kept: KeptDraw[];
  chains: ChainRecord[];
  /** Diagnostics against run length, shortest first. */
  history: ConvergencePoint[];
  backend: 'gpu' | 'cpu';
  adapter: string;
  converged: boolean;
  seconds: { warmup: number; sampling: number };
  /** About the fit; those about the table are in `study`. */
  warnings: string[];
  /** Where the chains stopped, so that `resume` can extend them. A merged run has none. */
  ending?: Required<Pick<Checkpoint, 'state' | 'iteration' | 'version' | 'notes'>>;
}

/** An unfinished fit: all that `resume` needs to go on as if it had never stopped. */
export interface Checkpoint extends Pick<
  Run,
  'study' | 'counts' | 'settings' | 'kept' | 'backend' | 'adapter' | 'seconds'
> {
  /** Iterations done, warm-up included. */
  iteration: number;
  /** One array per draw so far, with parameter p of chain c at p × chains + c. */
  rows: Float64Array[];
  /** Absent before the first iteration. */
  state?: SamplerState;
  /** The release of phibp that made the state. */
  version: string;
  /** What happened on the way that the user should know, such as a change of device. */
  notes: string[];
}

/** Named arrays from which a sampler goes on exactly as if it had never stopped. */
export type SamplerState = Record<string, Float64Array | Float32Array | Uint32Array>;
