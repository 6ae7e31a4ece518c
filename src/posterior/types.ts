import type { BackendOptions } from '../device/compute.js';
import type { TaskOptions } from '../common/progress.js';
import type { SPECIES_SETS } from './names.js';
import type { Summary } from '../numeric/summary.js';
import type { SpeciesRank } from '../table/taxa/names.js';
import type { InputFile } from '../table/options.js';
import type { NewickFile } from '../table/tree/read.js';

/** Accepted by every computation that draws local rates. */
export interface DrawOptions extends BackendOptions, TaskOptions {
  /** Posterior draws of the local rates. By default 400, and fewer for a large table. */
  draws?: number;
  seed?: number;
}

/** What a figure describes: one sample, or the one community of several pooled samples. */
export type Level = 'sample' | 'pooled';

/** Sentences to show beside a result. */
export interface Remarks {
  /** What the figures describe and how they were made. */
  notes: string[];
  warnings: string[];
}

export interface SpeciesOptions {
  /** `all`, the default, counts the species that no group has shown; `table` leaves them out. */
  species?: (typeof SPECIES_SETS)[number];
}

export interface TreeOptions {
  /** A Newick file or Phylogeny artifact, gzipped or not, or its text. It adds `weighted_unifrac`. */
  tree?: InputFile | NewickFile;
}

export interface DiversityOptions extends DrawOptions, TreeOptions, SpeciesOptions {
  /** Orders of Hill numbers, from 0 to Infinity. By default 1 and 2. */
  hill?: readonly number[];
  /** The reads at which `richness` is taken. By default the median, or twice the least if lower. */
  richnessDepth?: number;
  /** False leaves out distances and the ordination, whose cost grows with the square of the groups. */
  beta?: boolean;
  /** True keeps failed samples in ordinations, comparisons and findings. */
  keepFailed?: boolean;
}

/** A row of failed-samples.tsv: a group with under 100 reads and under a tenth of the median. */
export interface FailedSample {
  group: string;
  reads: number;
  left_out: boolean;
}

/** A row of alpha-diversity.tsv, with its draws. */
export interface AlphaDiversity extends Summary {
  group: string;
  /** `shannon` (in nats), `simpson` (1 − Σp²), `inverse_simpson`, `hill_ORDER`, `coverage` or `richness`. */
  measure: string;
  /** The plain value from the counts; for `coverage`, Good's 1 − singletons / reads. */
  observed: number;
  level: Level;
  draws: Float64Array;
}

export type BetaMeasure = 'bray_curtis' | 'bray_curtis_rates' | 'weighted_unifrac';

/** A row of beta-diversity.tsv, with its draws. Each pair of groups comes once. */
export interface BetaDiversity extends Summary {
  group: string;
  other: string;
  measure: BetaMeasure;
  observed: number;
  /** `pooled` if either group is. */
  level: Level;
  draws: Float32Array;
}

/** Principal coordinates of the mean distances. */
export interface Ordination {
  /** For each of up to three axes, its share of the sum of the positive eigenvalues. */
  explained: number[];
  points: {
    group: string;
    /** One coordinate per axis. */
    position: number[];
    /** The posterior cloud on the same axes: `cloud[axis][draw]`. */
    cloud: Float32Array[];
  }[];
}

export interface Diversity extends Remarks {
  groups: string[];
  drawCount: number;
  /** By group, then by measure. */
  alpha: AlphaDiversity[];
  /** The reads at which `richness` was taken. */
  richnessDepth?: number;
  /** By measure, then by pair: (1, 2), (1, 3), …, (2, 3), …. */
  beta: BetaDiversity[];
  /** Posterior mean distances as square matrices, in the order of `groups`. */
  meanDistances?: Record<Exclude<BetaMeasure, 'weighted_unifrac'>, Float64Array[]>;
  /** Without the failed samples that are left out, and absent with fewer than three others. */
  ordination?: Ordination;
  /** With a tree: the same two for weighted UniFrac, and how the tree was read. */
  unifrac?: { meanDistances: Float64Array[]; ordination?: Ordination; notes: string[] };
  failed?: FailedSample[];
}

export interface ZeroOptions {
  /** Reads added to a group, as a multiple of those it has. By default 1. */
  effort?: number;
}

/** The evidence on one zero of the table. */
export interface Zero {
  feature: string;
  taxonomy?: string;
  group: string;
  level: Level;
  /** The number of other groups that showed the feature. */
  groups_present: number;
  /** The posterior mean of the local rate, in reads per unit of exposure. */
  rate: number;
  /** The posterior mean of the reads that the added effort would give. */
  expected_reads: number;
  effort: number;
  /** The chance that the added effort would have the feature reported in this group. */
  detection: number;
}

/** The cells to describe. Their figures are the same as in the output for the whole table. */
export interface CellFilter {
  /** Feature IDs. By default all, or the most abundant if all would make over 500,000 cells. */
  features?: readonly string[] | 'all';
  /** In place of `features`: this many of those with the most reads. */
  top?: number;
  groups?: readonly string[];
}

export interface RankOptions {
  /** The rank at which shares are summed. By default the phylum, or lower if one phylum dominates. */
  taxaRank?: SpeciesRank;
}

/** A row of taxa-RANK.tsv. */
export interface TaxonShare extends Summary {
  taxon: string;
  lineage: string;
  group: string;
  reads: number;
  observed: number;
}

export interface TaxonShares {
  rank: SpeciesRank;
  /** By taxon, the one with the highest mean share first, and then by group. */
  rows: TaxonShare[][];
}

export interface AbundanceOptions
  extends DrawOptions, RankOptions, SpeciesOptions, ZeroOptions, CellFilter {}

export interface ClusterOptions extends CellFilter, TaskOptions {
  /** Draws of each cell's clusters. By default 200, and fewer for many cells. */
  draws?: number;
  /** How many of them to give in full. By default 1. */
  examples?: number;
  seed?: number;
}

/** A row of global-abundance.tsv. */
export interface GlobalAbundance extends Summary {
  feature: string;
  taxonomy?: string;
  reads: number;
  groups_present: number;
  /** The global rate H, or its share of the sum over all species, or over the table's. */
  quantity: 'rate' | 'share';
}

/** A row of habitat-abundance.tsv: the same figures within one habitat. */
export interface HabitatAbundance extends GlobalAbundance {
  habitat: string;
}

/** One feature in one group. */
export interface LocalAbundance {
  feature: string;
  taxonomy?: string;
  group: string;
  level: Level;
  count: number;
  /** Reads per unit of exposure. */
  rate: Summary & { observed: number };
  /** The rate over the group's sum for all species, or for the table's. */
  share: Summary & { observed: number };
}

export interface Abundance extends Remarks {
  drawCount: number;
  /** Each feature's mean share of the table's features, by group. It has no zeros, and ignores the filter. */
  shares: Iterable<Float64Array>;
  /** Only with a taxonomy. */
  taxa?: TaxonShares;
  global: GlobalAbundance[];
  /** Only in a run with habitats. By feature, then by habitat, and made as it is read. */
  habitats?: Iterable<HabitatAbundance>;
  /** By feature, then by group. Made as it is read, so that a large table is never held whole. */
  local: AsyncIterable<LocalAbundance>;
  /** The zeros among those cells, in the same order and also made as they are read. */
  zeros: Iterable<Zero>;
}

/** The latent clusters behind one non-zero count. */
export interface CellClusters {
  feature: string;
  taxonomy?: string;
  group: string;
  count: number;
  /** The number of clusters. */
  clusters: Summary;
  /** The first few draws in full, largest cluster first. */
  examples: { counts: number[]; rates: number[] }[];
}

export interface Clusters {
  drawCount: number;
  /** By feature, then by group. */
  cells: CellClusters[];
  notes: string[];
}
