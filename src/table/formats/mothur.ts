import { InputError } from '../../common/errors.js';
import { CountCollector } from '../collector.js';
import { checkIds } from '../ids.js';
import { checkLimit } from '../limits.js';
import type { Matrix } from '../matrix.js';
import type { Remarks } from '../remarks.js';
import { cleanText, placeOf, type Grid, type Row } from '../text/grid.js';
import { quote, quoteList } from '../../common/wording.js';

/** label, Group and numOtus come before the counts. */
const LEADING = 3;

export function isMothurHeader({ cells }: Row): boolean {
  return /^label group num ?(otu|asv|phylo)\w*$/i.test(cells.slice(0, LEADING).join(' '));
}

/** A row's counts. Rows of different labels differ in width, and each states its own. */
function countCells(grid: Grid, { line, cells }: Row): string[] {
  const counts = cells.slice(LEADING, cells.findLastIndex(Boolean) + 1);
  if (cells.length > LEADING && counts.length === Number(cells[2])) return counts;
  throw new InputError(
    `${placeOf(grid, line)} has ${counts.length} counts, but its numOtus is ${quote(cells[2] ?? '')}. ` +
      'If this is the last line, the file is truncated: copy it again. If OTUs were removed by ' +
      'hand, correct numOtus.',
  );
}

function isSameLabel(label: string, wanted: string): boolean {
  return label === wanted || (wanted !== '' && Number(label) === Number(wanted));
}

/** A mothur `.shared` file: one row per label and sample. Without `wanted`, the first label. */
export function readMothur(grid: Grid, wanted: string | undefined, remarks: Remarks): Matrix {
  const labels = new Set<string>();
  const ids: string[] = [];
  const lines: number[] = [];
  let [header, otus]: string[][] = [[], []];
  let taken: string | undefined;
  const collector = new CountCollector(
    grid.place,
    (row, column) =>
      `${placeOf(grid, lines[row])} (${quote(ids[row])}), column ${quote(otus[column])}`,
  );
  for (const row of grid.rows()) {
    if (isMothurHeader(row)) header = row.cells.slice(LEADING).filter(Boolean).map(cleanText);
    if (isMothurHeader(row) || header.length === 0) continue;
    const label = cleanText(row.cells[0]);
    const counts = countCells(grid, row);
    labels.add(label);
    if (taken === undefined && isSameLabel(label, wanted ?? label)) {
      [taken, otus] = [label, header.slice(0, counts.length)];
    }
    if (label !== taken) continue;
    if (counts.length !== otus.length) {
      throw new InputError(
        `${placeOf(grid, row.line)} has ${counts.length} counts for ${otus.length} OTUs. ` +
          'Export the file from mothur again.',
      );
    }
    lines.push(row.line);
    checkLimit('samples', ids.push(cleanText(row.cells[1])), grid.place);
    checkLimit('features', otus.length, grid.place);
    counts.forEach((cell, otu) => collector.addText(ids.length - 1, otu, cell));
  }
  noteLabel(grid, [...labels], taken, wanted, remarks);
  checkIds(otus, grid.place, (index) => `column ${index + LEADING + 1}`);
  checkIds(ids, grid.place, (index) => `line ${lines[index]}`);
  return {
    format: 'mothur',
    rows: { ids, annotations: [] },
    columns: { ids: otus, annotations: [] },
    cells: collector.finish(ids.length, otus.length),
    orientation: { samplesAs: 'rows', reason: 'as in every mothur file' },
  };
}

function noteLabel(
  grid: Grid,
  labels: string[],
  taken: string | undefined,
  wanted: string | undefined,
  remarks: Remarks,
): void {
  if (labels.length === 0) return;
  if (taken === undefined) {
    throw new InputError(
      `--label: ${grid.place} has no label ${quote(wanted ?? '')}. Choose one of ${quoteList(labels, 30)}.`,
    );
  }
  const others = labels.filter((label) => label !== taken);
  const choice = others.length > 0 ? ` --label chooses another: ${quoteList(others, 30)}.` : '';
  const sentence = `Took the mothur label ${quote(taken)}.`;
  if (wanted === undefined && others.length > 0) remarks.warn(sentence + choice);
  else remarks.note(sentence);
}
