/** Sparse counts by row. Row `l` holds the cells `start[l]` to `start[l + 1] - 1`, columns ascending. */
export interface SparseCounts {
  start: Uint32Array;
  column: Uint32Array;
  /** At least 1 and at most 2³¹ − 1. */
  count: Uint32Array;
}

/** Features as rows and samples as columns. Every feature and every sample has at least one read. */
export interface CountTable {
  featureIds: string[];
  sampleIds: string[];
  cells: SparseCounts;
  /** One lineage per feature, ranks joined by "; ", empty where it is unknown. */
  taxonomy?: string[];
}

/** Sample metadata as text, in the order of the table's samples. A missing value is empty. */
export interface Metadata {
  columns: {
    name: string;
    values: string[];
    /** What the file declares, where the values alone could be taken for the other type. */
    type?: 'categorical' | 'numeric';
  }[];
}

/** A table as it was read, with all that a user should be told about the reading. */
export interface Study {
  table: CountTable;
  metadata: Metadata;
  source: {
    /** The file's name, without its folder. */
    name: string;
    format: string;
    sha256: string;
    /** Choices made while reading, as sentences: orientation, label, sheet, samples left out. */
    notes: string[];
  };
  warnings: string[];
  /** Only in the study of a run with a species rank, where the features of `table` are taxa. */
  strains?: Strains;
}

/** The features that were summed into taxa. */
export interface Strains {
  table: CountTable;
  /** For each of them, its taxon's row in the study's table. */
  speciesOf: Uint32Array;
  /** What became of the features that the rank does not name. */
  note: string;
}

/** What the model sees: species as rows and groups as columns, with the samples of a group summed. */
export interface GroupedCounts {
  groupNames: string[];
  /** M_j, the summed exposure of each group's samples. */
  exposure: Float64Array;
  /** The rows are the table's features, in the same order. */
  cells: SparseCounts;
  /** The group of each sample. */
  sampleGroup: Uint32Array;
  /** γ_ij for each sample. */
  sampleExposure: Float64Array;
  habitats?: Habitats;
}

/** Sets of groups that borrow from each other more than from the rest. None is empty. */
export interface Habitats {
  names: string[];
  ofGroup: Uint32Array;
}
