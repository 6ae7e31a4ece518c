/** A file's contents, however they were obtained. */
export interface InputFile {
  /** Shown in messages. The format is recognised from the bytes. */
  name: string;
  bytes: Uint8Array;
}

/** How to read a table. `File` is a path in `readStudyFile`. */
export interface ReadOptions<File = InputFile> {
  /** A table with one row per sample. */
  metadata?: File;
  /** A table or QIIME 2 artifact with one lineage per feature. */
  taxonomy?: File;
  samplesAs?: 'rows' | 'columns';
  /** The workbook's sheet of counts, by name or by number from 1. */
  sheet?: string;
  /** The sheet of sample metadata, in the metadata file or else in the table's own workbook. */
  metadataSheet?: string;
  /** The distance label of a mothur file. */
  label?: string;
  /** The one rank to keep of a table with nested ranks, such as `species`. */
  rank?: string;
  /** Rows or columns that are not counts, by name. Those that describe samples become metadata. */
  leaveOut?: string[];
  /** Keep only these samples. */
  samples?: string[];
  /** Keep only samples that meet these conditions, each `COLUMN=VALUE` or `COLUMN!=VALUE`. */
  where?: string[];
  /** Leave out features whose lineage has one of these words, such as `chloroplast`. */
  excludeTaxa?: string[];
  /** Leave out samples with fewer reads than this, counted after `excludeTaxa`. */
  minDepth?: number;
}
