import type { BackendOptions } from '../device/compute.js';
import type { TaskOptions } from '../common/progress.js';
import type { Estimate, SignedEstimate } from '../diagnostics/estimate.js';
import type { EffectFamily, EffectPrior } from './names.js';

export interface EffectsSettings {
  /** Over the metadata's columns, and `depth`, a sample's reads. */
  formula: string;
  /** The column that names each sample's subject, cage or plot. `(1 | subject)` in the formula does too. */
  subject?: string;
  /** Negative binomial with the log depth as offset, or Bernoulli. */
  family: EffectFamily;
  /** `shrink` shares a prior across species; `flat` fits each alone. */
  prior: EffectPrior;
  /** Species seen in fewer samples are left out. The default is 5% of the samples, and at least 3. */
  minSamples: number;
  /** The expected share of a discovery list whose sign is wrong or whose effect is negligible. */
  falseSignRate: number;
  chains: number;
  /** Sweeps. */
  warmup: number;
  /** Per chain. */
  draws: number;
  /** Sweeps per draw. */
  thin: number;
  seed: number;
}

export interface EffectsOptions extends BackendOptions, TaskOptions, Partial<EffectsSettings> {
  formula: string;
}

export interface SpeciesTerm {
  feature: string;
  taxonomy?: string;
  /** A column of the design, such as `site[gut]` or `ph`. */
  term: string;
  /** Samples that hold the species. */
  samples: number;
}

/** A row of effects.tsv: a natural-log fold change in share of reads, or a log odds ratio. */
export interface Effect extends SpeciesTerm, SignedEstimate {
  /** Samples that hold the species, among those of the levels that the term compares. */
  compared: number;
  /** The probability that the effect is from the narrow part of its prior. */
  p_negligible: number;
  /** The probability that it is negligible, or has the less likely sign. */
  p_false_sign: number;
  discovery: boolean;
}

/** A row of effects-baselines.tsv: a species' `(Intercept)`, `(log dispersion)` or `(log subject sd)`. */
export interface Baseline extends SpeciesTerm, Estimate {}

/** One column of the design, over all species. */
export interface TermSummary {
  term: string;
  /** Discoveries of each sign. */
  positive: number;
  negative: number;
  /** The expected number of them that are false. */
  expectedFalse: number;
  /** The learnt prior: the share of species whose effect is not negligible, and its sd among them. */
  share?: Estimate;
  spread?: Estimate;
  /** With subjects, the p-value that no species changes. Above the rate there are no discoveries. */
  anyEffect?: number;
}

export interface Effects {
  settings: EffectsSettings;
  /** Species fitted, and left out for being in too few samples (or, for presence, absent from too few). */
  species: number;
  leftOut: number;
  /** Term by term, the surest first. */
  effects: Effect[];
  baselines: Baseline[];
  terms: TermSummary[];
  /** Effects that miss R̂ ≤ 1.05 or an effective sample size of 100. */
  unmixed: number;
  backend: 'gpu' | 'cpu';
  adapter: string;
  /** How the formula was read, and what the effects mean. */
  notes: string[];
  warnings: string[];
}

/** The effects of all species, before discoveries are marked. */
export interface Fitted extends Pick<Effects, 'effects' | 'baselines' | 'warnings'> {
  learnt: Pick<TermSummary, 'share' | 'spread' | 'anyEffect'>[];
}
