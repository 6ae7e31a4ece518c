import type { Summary } from '../numeric/summary.js';
import type { Diversity, DiversityOptions, Remarks } from '../posterior/types.js';

export interface CompareOptions extends Omit<DiversityOptions, 'beta'> {
  /** The metadata column that holds the classes. */
  by: string;
  /** The metadata column that says which samples come from one subject. */
  subject?: string;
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
}

export interface Comparison extends Remarks {
  by: string;
  subject?: string;
  /** The compared classes, each with the names of its groups (samples, unless the fit pooled them). */
  classes: { name: string; groups: string[] }[];
  rows: ComparisonRow[];
}
