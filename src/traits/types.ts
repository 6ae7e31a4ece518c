import type { TaskOptions } from '../common/progress.js';
import type { Estimate, SignedEstimate } from '../diagnostics/estimate.js';
import type { TraitFamily } from './names.js';

export interface TraitsSettings {
  /** The column to explain. It may also stand before the formula's tilde. */
  trait: string;
  /** Over `fitness`, `relative_fitness`, the file's other columns and the groups' metadata. */
  formula: string;
  /** Logistic, negative binomial or normal. By default it follows from the trait's values. */
  family: TraitFamily;
  chains: number;
  warmup: number;
  /** Per chain. */
  draws: number;
  seed: number;
}

export type TraitsOptions = TaskOptions & Partial<TraitsSettings>;

/** A row of traits.tsv. The signs are left out for `(sd)` and `(dispersion)`. */
export interface TraitCoefficient extends Estimate, Partial<Omit<SignedEstimate, keyof Estimate>> {
  term: string;
}

export interface Traits {
  settings: TraitsSettings;
  /** Values of the trait that were used, and the strains that they belong to. */
  observations: number;
  strains: number;
  coefficients: TraitCoefficient[];
  notes: string[];
  warnings: string[];
}
