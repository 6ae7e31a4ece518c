import { SPECIES_RANKS, type SpeciesRank } from '../table/taxa/names.js';

/** The layout of a run directory. A release reads every version up to its own. */
export const FORMAT_VERSION = 2;

export const EXPOSURE_SCOPES = ['shared', 'group'] as const;
export type ExposureScope = (typeof EXPOSURE_SCOPES)[number];
export const EXPOSURE_FILE = 'exposure-effects.tsv';
export const DETECTION_FILE = 'detection.tsv';
export const STRAINS_FILE = 'strains.tsv';
export const TRAITS_FILES = { coefficients: 'traits.tsv', overview: 'traits.json' } as const;
export const EFFECTS_FILES = {
  effects: 'effects.tsv',
  discoveries: 'effects-discoveries.tsv',
  baselines: 'effects-baselines.tsv',
  overview: 'effects.json',
} as const;
export const COMPARISON_FILES = {
  classes: 'comparison.tsv',
  terms: 'comparison-terms.tsv',
  coefficients: 'comparison-coefficients.tsv',
} as const;
/** What has been asked of the run, such as --by and --subject, for later commands to ask the same. */
export const QUESTIONS_FILE = 'analysis.json';
export const taxaFile = (rank: SpeciesRank) => `taxa-${rank}.tsv`;
export const MANIFEST = 'run.json';
export const STUDY = 'study.bin';
export const POSTERIOR = 'posterior.bin';
export const STATE = 'state.bin';
export const CHECKPOINT = 'checkpoint.bin';

/** All that a finished fit writes. */
export const FIT_FILES = [
  STUDY,
  POSTERIOR,
  STATE,
  'groups.tsv',
  'summary.tsv',
  'draws.csv',
  'chains.tsv',
  'convergence.tsv',
  EXPOSURE_FILE,
  STRAINS_FILE,
  DETECTION_FILE,
  MANIFEST,
] as const;

export const DIVERSITY_FILES: readonly string[] = [
  'alpha-diversity.tsv',
  'beta-diversity.tsv',
  'alpha-diversity-draws.tsv',
  'beta-diversity-draws.tsv',
  'bray-curtis.tsv',
  'bray-curtis-rates.tsv',
  'pcoa.tsv',
  'pcoa-cloud.tsv',
  'weighted-unifrac.tsv',
  'weighted-unifrac-pcoa.tsv',
  'weighted-unifrac-pcoa-cloud.tsv',
  'failed-samples.tsv',
];

/** What later commands compute from the draws. They go when the draws are replaced. */
export const DERIVED_FILES: readonly string[] = [
  ...DIVERSITY_FILES,
  'abundance.tsv',
  'global-abundance.tsv',
  'habitat-abundance.tsv',
  'shares.tsv',
  ...SPECIES_RANKS.map(taxaFile),
  'zeros.tsv',
  'clusters.tsv',
  'cluster-draws.tsv',
  ...Object.values(COMPARISON_FILES),
  'prediction.tsv',
  'prediction.json',
  'new-group.tsv',
  'more-samples.tsv',
  'times-seen.tsv',
  'accumulation.tsv',
  'coverage-effort.tsv',
  'richness.tsv',
  'future-samples.tsv',
  'new-group-samples.tsv',
  'evaluation.json',
  'evaluation-frequencies.tsv',
  ...Object.values(EFFECTS_FILES),
  ...Object.values(TRAITS_FILES),
  QUESTIONS_FILE,
  'report.html',
];

/** Effects and questions rest on the table alone, and outlast an extension of the run. */
export const DERIVED_FROM_DRAWS = DERIVED_FILES.filter(
  (name) => ![...Object.values(EFFECTS_FILES), QUESTIONS_FILE].includes(name),
);
