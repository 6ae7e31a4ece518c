// A section of the report is plain data. All its text is escaped when the page is made.
import type { Value } from '../common/delimited.js';
import type { Drawing } from './plots/drawing.js';

/** The numbers behind a figure or a table, as they are downloaded. */
export interface Data {
  columns: readonly string[];
  rows: readonly (readonly Value[])[];
}

export interface Figure {
  kind: 'figure';
  /** Unique in the report. It names the downloaded files. */
  id: string;
  title: string;
  /** What one value describes, such as "Per sample", "Class means" or "Pooled community". */
  level: string;
  caption: string;
  /** Reasons to distrust the figure. They are drawn into it, so that they go wherever it goes. */
  caveats?: readonly string[];
  /** Those that the page has not given before. A downloaded figure has them all. */
  pageCaveats?: readonly string[];
  drawing: Drawing;
  data: Data;
}

/** A cell's text, alone or with a `full` form to show on hover or a `share` to draw as a bar. */
export type Cell = string | { short: string; full?: string; share?: number };

export interface Table {
  kind: 'table';
  id: string;
  title: string;
  level?: string;
  header: readonly string[];
  /** The columns after these first ones hold numbers. */
  textColumns: number;
  rows: readonly (readonly Cell[])[];
  /** The page shows this many rows, 20 by default, and says so if there are more. */
  limit?: number;
  data: Data;
}

export type Block =
  | Figure
  | Table
  /** `note` is small print, `caveat` stands out, and `command` is for pasting into a shell. */
  | { kind: 'paragraph' | 'note' | 'caveat' | 'command'; text: string }
  | { kind: 'facts'; facts: readonly (readonly [name: string, value: string])[] };

/** One of the findings that open the report. */
export interface Finding {
  /** The conclusion, as one short sentence. */
  headline: string;
  /** The figures behind it. */
  detail: string;
  caveats?: readonly string[];
}

export interface Section {
  id: string;
  title: string;
  findings?: readonly Finding[];
  /** Shown at the top of the report. */
  warnings?: readonly string[];
  blocks: readonly Block[];
}

/** What the page shows. */
export interface Outline {
  sections: Section[];
  warnings: string[];
  findings: (Finding & { section: Section })[];
}

export const paragraph = (text: string): Block => ({ kind: 'paragraph', text });
export const note = (text: string): Block => ({ kind: 'note', text });
export const caveat = (text: string): Block => ({ kind: 'caveat', text });

/** Some fields of each row, as a table. */
export function dataOf<Column extends string>(
  columns: readonly Column[],
  rows: readonly Partial<Record<Column, Value>>[],
): Data {
  return { columns, rows: rows.map((row) => columns.map((column) => row[column])) };
}
