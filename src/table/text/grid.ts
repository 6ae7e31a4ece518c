/** A row with at least one value. Its cells are trimmed. */
export interface Row {
  /** From 1, as an editor or a spreadsheet shows it. */
  line: number;
  cells: string[];
}

/** Rows of text, from a delimited file or a worksheet. */
export interface Grid {
  /** The file, and the sheet if there is one, for messages. */
  place: string;
  format: 'tsv' | 'csv' | 'text' | 'xlsx';
  sheet?: string;
  /** Of a grid with more columns than there may be samples: just enough of them to show that. */
  leftPart?: Grid;
  /** Starts a new pass. */
  rows(): Iterable<Row>;
}

export function placeOf(grid: Grid, line: number): string {
  return `${grid.place}, ${grid.format === 'xlsx' ? 'row' : 'line'} ${line}`;
}

/**
 * An ID or label as it is compared and kept: trimmed, with plain spaces and composed accents, and
 * without the apostrophe that guards formula-like text in the files that phibp writes.
 */
export function cleanText(cell: string): string {
  const text = cell
    .replaceAll('\0', '')
    .replaceAll('\u00a0', ' ')
    .trim()
    .replace(/^'(?=[=+\-@])/, '')
    .normalize();
  // A substring keeps its whole line alive, zeros and all. Joining and slicing copies it out.
  return ` ${text}`.slice(1);
}

const MISSING = /^(|NA|<NA>|NaN|nan|#?N\/A|n\/a|NULL|null)$/;

export function isMissing(cell: string): boolean {
  return MISSING.test(cell);
}

/** As `cleanText`, and empty for the usual spellings of a missing value. */
export function cleanValue(cell = ''): string {
  return isMissing(cell) ? '' : cleanText(cell);
}
