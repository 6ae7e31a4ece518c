import { InputError } from '../../common/errors.js';
import { CountCollector, RAW_COUNTS } from '../collector.js';
import { checkIds } from '../ids.js';
import { checkSides } from '../limits.js';
import { indicesWhere, pick, type Matrix } from '../matrix.js';
import type { Remarks } from '../remarks.js';
import { cleanText, cleanValue, placeOf, type Row } from '../text/grid.js';
import { columnKind, type Headed } from '../text/header.js';
import { namesIds, namesTotal } from '../text/headings.js';
import { quote, quoteList } from '../../common/wording.js';
import { countRows } from './rows.js';
import { NamedTotals, withoutUnnamedTotals } from './totals.js';
import { planColumns, type ColumnPlan } from './wide-columns.js';

/** MetaPhlAn reports percentages unless asked otherwise, and they may all be whole by chance. */
function refuseMetaphlan({ grid, names, preamble }: Headed, largest: number): void {
  const isMetaphlan = preamble.some((row) => row.cells[0].startsWith('#mpa_v'));
  if (!(isMetaphlan || names[0].endsWith('clade_name')) || largest > 100) return;
  throw new InputError(
    `${grid.place} is a MetaPhlAn profile: percentages (relative abundances) at nested ranks. ` +
      `${RAW_COUNTS} From a classifier that counts reads, such as Bracken, give one rank.`,
  );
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

/** Reads a table with IDs down one column and along the header, by the given plan. */
export function readPlanned(table: Headed, plan: ColumnPlan, remarks: Remarks): Matrix {
  const { grid, names } = table;
  const { counts, countIds } = plan;
  checkSides(0, counts.length, grid.place);
  checkIds(countIds, grid.place, (index) => `column ${counts[index] + 1}`);
  const ids: string[] = [];
  const lines: number[] = [];
  const annotations = plan.annotations.map((at) => ({ name: names[at], values: [] as string[] }));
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
    if (namesTotal(id)) {
      for (const column of counts) totals.add('row', id, cells[column]);
      continue;
    }
    checkUnnamed(row);
    const index = ids.push(id) - 1;
    lines.push(row.line);
    checkSides(ids.length, counts.length, grid.place);
    for (let i = 0; i < counts.length; i++) collector.addText(index, i, cells[counts[i]]);
    plan.annotations.forEach((column, i) => annotations[i].values.push(cleanValue(cells[column])));
    for (const column of plan.totals) totals.add('column', names[column], cells[column]);
  }
  refuseMetaphlan(table, collector.largest);
  const cells = collector.finish(ids.length, counts.length);
  const columns = { ids: countIds, annotations: [] };
  const whole = { format: grid.format, rows: { ids, annotations }, columns, cells };
  const matrix = withoutUnnamedTotals({ ...whole, corner: names[plan.id] }, remarks);
  totals.check(matrix.cells, grid.place, remarks);
  const skipped = matrix.rows.ids[0] === ids[0] ? 0 : 1;
  const unit = grid.format === 'xlsx' ? 'row' : 'line';
  checkIds(matrix.rows.ids, grid.place, (index) => `${unit} ${lines[index + skipped]}`);
  return matrix;
}

/** A plain table either way round: `biom convert`, DADA2, USEARCH, ampliseq or hand-made. */
export function readWide(table: Headed, remarks: Remarks): Matrix {
  const plan = planColumns(table);
  const corner = table.names[plan.id];
  const matrix = readPlanned(table, plan, remarks);
  if (plan.annotations.length > 0) {
    remarks.note(
      `Read as annotations, not counts: ${quoteList(pick(table.names, plan.annotations), 12)}.`,
    );
  }
  if (corner && !namesIds(corner) && columnKind(table, plan.id) === 'numbers') {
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
