import type { Summary } from '../numeric/summary.js';
import type { Diversity, DiversityOptions, Remarks } from '../posterior/types.js';
import type { InputFile } from '../table/options.js';
import type { Caution } from './cautions.js';

/** Give `by`, `formula` or both. */
export interface CompareOptions extends Omit<DiversityOptions, 'beta'> {
  /** The metadata column that holds the classes, of which every pair is compared. */
  by?: string;
  /** Terms to test, each adjusted for the others, as in `~ diet + ph + (1|mouse)`. */
  formula?: string;
  /** The metadata column that says which samples come from one subject. */
  subject?: string;
  /** More columns for the samples. They replace the run's of the same name. */
  metadata?: InputFile;
  /** A result of `diversity` for this run, to use in place of new draws. */
  diversity?: Diversity;
}

/** A row of comparison.tsv. */
export interface ComparisonRow extends Summary {
  /** An alpha-diversity measure, or `bray_curtis`. */
  measure: string;
  /**
   * For alpha diversity: `class_mean`, or `difference` (class minus other). For distances:
   * `within` a class, `between` two, or `between_minus_within`.
   */
  quantity: 'class_mean' | 'difference' | 'within' | 'between' | 'between_minus_within';
  class: string;
  /** Empty for a figure of one class. */
  other: string;
  /** The independent units behind the figure: subjects, or samples if there are no subjects. */
  subjects: number;
  /** The same figure from the plain values. */
  observed: number;
  /** For the two contrasts, the chance that the true value is above zero. */
  probability_positive?: number;
  /** For the two contrasts: twice the chance of the other sign, or for distances of one below zero. */
  p_value?: number;
  /** The same, adjusted for all pairs of classes in this measure. */
  p_holm?: number;
  /** For a figure of two classes, the subjects that are in both. */
  paired?: number;
}

/** A row of comparison-terms.tsv. */
export interface TermRow {
  /** An alpha-diversity measure, a distance, or a distance with `_dispersion` for the spread. */
  measure: string;
  term: string;
  df: number;
  /** F, or for a distance the pseudo-F. */
  statistic: number;
  /** The share of the variation between samples that the term explains beyond the others. */
  r_squared: number;
  p_value: number;
  residual_df: number;
  test:
    | 'linear_model'
    | 'mixed_model'
    | 'permuted_samples'
    | 'permuted_subjects'
    | 'permuted_within_subjects';
  /** For a term that varies within six subjects or more: a test of whether they agree on its effect. */
  p_across_subjects?: number;
  /** The same test of the plain values. */
  observed_statistic: number;
  observed_r_squared: number;
  observed_p_value: number;
}

/** A row of comparison-coefficients.tsv. `sd` is the standard error. */
export interface CoefficientRow extends Summary {
  measure: string;
  term: string;
  /** `ph`, or `site[gut]` for that class minus the reference. */
  coefficient: string;
  observed: number;
  p_value: number;
}

/** A numeric variable of the formula, and the mean of each measure that is fitted along it. */
export interface Trend {
  variable: string;
  /** One for each of the groups that were used. */
  values: number[];
  fitted: (Summary & { measure: string; x: number })[];
}

export interface TermTests {
  formula: string;
  /** The column of the subjects, if some of them gave several samples. */
  subject?: string;
  /** The groups that were used, and the subject of each. */
  groups: string[];
  subjects: string[];
  terms: {
    label: string;
    /** As the formula writes them, and the metadata columns behind them. */
    variables: string[];
    columns: string[];
    kind: 'number' | 'classes' | 'interaction';
    /** Whether it varies mostly within subjects. */
    withinSubjects: boolean;
  }[];
  /** By measure, then by term. */
  rows: TermRow[];
  coefficients: CoefficientRow[];
  trends: Trend[];
  notes: string[];
  cautions: Caution[];
}

export interface Comparison extends Remarks {
  /** Empty, like `classes` and `rows`, if only a formula was given. */
  by: string;
  subject?: string;
  /** The compared classes, each with the names of its groups (samples, unless the fit pooled them). */
  classes: { name: string; groups: string[] }[];
  rows: ComparisonRow[];
  /** The warnings that bear on the truth of a difference between the classes. */
  cautions?: Caution[];
  /** With `formula`. */
  terms?: TermTests;
}
