import { InputError } from '../../common/errors.js';
import { CountCollector } from '../collector.js';
import { checkIds } from '../ids.js';
import { checkSides, LIMITS } from '../limits.js';
import {
  indicesWhere,
  pick,
  withoutLines,
  type Axis,
  type Column,
  type Matrix,
  type Sketch,
} from '../matrix.js';
import type { Remarks } from '../remarks.js';
import { transpose } from '../sparse.js';
import { cleanText, cleanValue, placeOf, type Row } from '../text/grid.js';
import { columnKind, type Headed } from '../text/header.js';
import { namesIds, namesRank, namesTotal } from '../text/headings.js';
import { quote, quoteList } from '../../common/wording.js';
import { derivedColumns } from './derived.js';
import { knownExport } from './known-exports.js';
import { countRows } from './rows.js';
import { NamedTotals } from './totals.js';
import { planColumns, type ColumnPlan } from './wide-columns.js';

/** What a reader of wide tables needs beside the table. */
export interface WideReading {
  remarks: Remarks;
  isLeftOut: (name: string) => boolean;
  /** Refuses a table whose start already shows too many samples. */
  checkSamples(start: Sketch): void;
}

/** Numbers under no heading are refused, except for row numbers to the left of the IDs. */
function unnamedColumnCheck({ grid, names }: Headed, plan: ColumnPlan): (row: Row) => void {
  const unnamed = indicesWhere(
    names,
    (name, column) => name === '' && column > plan.id && !plan.annotations.includes(column),
  );
  return ({ line, cells }) => {
    const column = unnamed.find((index) => cells[index]);
    if (column === undefined) return;
    throw new InputError(
      `${placeOf(grid, line)}: column ${column + 1} holds ${quote(cells[column])} but has no ` +
        'name in the header. Name it or delete it; if the header is shifted to the left, ' +
        'insert an empty cell at its start.',
    );
  };
}

/** Where ranks stand in place of IDs, the first belongs to the lineage, and may not tell rows apart. */
function withRanksAsIds(rows: Axis, corner: string): Axis {
  const others = rows.annotations.filter(({ name }) => namesRank(name));
  if (!namesRank(corner) || others.length === 0) return rows;
  const first = { name: corner, values: rows.ids.map(cleanValue) };
  const lineage = (row: number) =>
    [first, ...others]
      .map(({ values }) => values[row])
      .filter(Boolean)
      .join(';') || 'Unassigned';
  const areIds = new Set(rows.ids).size === rows.ids.length && !rows.ids.includes('');
  return {
    ids: areIds ? rows.ids : rows.ids.map((_, row) => lineage(row)),
    annotations: [first, ...rows.annotations],
  };
}

/** The indices of the rows or columns that follow from the others, which the user is told of. */
function derivedLines(matrix: Matrix, side: 'rows' | 'columns', remarks: Remarks): number[] {
  const { ids } = matrix[side];
  const cells = side === 'rows' ? transpose(matrix.cells, matrix.columns.ids.length) : matrix.cells;
  return derivedColumns(cells, ids).map(({ index, what, named }) => {
    const sentence = `Left out the ${side.slice(0, -1)} ${quote(ids[index])}, which is ${what}.`;
    remarks[named ? 'note' : 'warn'](sentence);
    return index;
  });
}

/** Reads a table with IDs down one column and along the header, by the given plan. */
export function readPlanned(table: Headed, plan: ColumnPlan, reading: WideReading): Matrix {
  const { remarks } = reading;
  const { grid, names } = table;
  const { counts, countIds } = plan;
  checkSides(0, counts.length, grid.place);
  checkIds(countIds, grid.place, (index) => `column ${counts[index] + 1}`);
  const ids: string[] = [];
  const lines: number[] = [];
  const annotations = plan.annotations.map((at) => ({ name: names[at], values: [] as string[] }));
  const columns = { ids: countIds, annotations: [] as Column[] };
  const sketch = { rows: { ids, annotations }, columns, corner: names[plan.id] };
  const totals = new NamedTotals();
  const checkUnnamed = unnamedColumnCheck(table, plan);
  const collector = new CountCollector(
    grid.place,
    (row, column) =>
      `${placeOf(grid, lines[row])} (${quote(ids[row])}), column ${quote(countIds[column])}`,
  );
  for (const row of countRows(table, Math.max(plan.id, counts[counts.length - 1]))) {
    const { cells } = row;
    const id = cleanText(cells[plan.id]);
    if (reading.isLeftOut(id)) {
      columns.annotations.push({ name: id, values: pick(cells, counts).map(cleanValue) });
      continue;
    }
    if (namesTotal(id)) {
      for (const column of counts) totals.add('row', id, cells[column]);
      continue;
    }
    checkUnnamed(row);
    const index = ids.push(id) - 1;
    lines.push(row.line);
    checkSides(ids.length, counts.length, grid.place);
    if (index === LIMITS.samples) reading.checkSamples(sketch);
    for (let i = 0; i < counts.length; i++) collector.addText(index, i, cells[counts[i]]);
    plan.annotations.forEach((column, i) => annotations[i].values.push(cleanValue(cells[column])));
    for (const column of plan.totals) totals.add('column', names[column], cells[column]);
  }
  const cells = collector.finish(ids.length, counts.length);
  const rows = withRanksAsIds(sketch.rows, sketch.corner);
  let matrix: Matrix = { ...sketch, format: grid.format, rows, cells };
  const derivedRows = derivedLines(matrix, 'rows', remarks);
  matrix = withoutLines(matrix, 'rows', derivedRows);
  matrix = withoutLines(matrix, 'columns', derivedLines(matrix, 'columns', remarks));
  totals.check(matrix.cells, grid.place, remarks);
  const unit = grid.format === 'xlsx' ? 'row' : 'line';
  const lineOf = (index: number) => lines.filter((_, row) => !derivedRows.includes(row))[index];
  checkIds(matrix.rows.ids, grid.place, (index) => `${unit} ${lineOf(index)}`);
  return matrix;
}

/** A plain table either way round: `biom convert`, DADA2, USEARCH, ampliseq or hand-made. */
export function readWide(table: Headed, reading: WideReading): Matrix {
  const { remarks } = reading;
  const known = knownExport(table);
  const plan = planColumns(table, reading.isLeftOut, known);
  const corner = table.names[plan.id];
  const matrix = { ...readPlanned(table, plan, reading), orientation: known?.orientation };
  if (plan.annotations.length > 0) {
    remarks.note(
      `Read as annotations, not counts: ${quoteList(pick(table.names, plan.annotations), 12)}.`,
    );
  }
  if (!known && corner && !namesIds(corner) && columnKind(table, plan.id) === 'numbers') {
    remarks.warn(
      `The column ${quote(corner)} holds numbers but was taken as the IDs of the rows. ` +
        'If it holds counts, add a column of IDs before it.',
    );
  }
  const fromBiom = table.preamble.some((row) => /^# Constructed from biom/.test(row.cells[0]));
  if (!fromBiom) return matrix;
  const reason = 'as in every table from biom convert';
  return { ...matrix, format: 'biom-tsv', orientation: { samplesAs: 'columns', reason } };
}
