import { InputError } from '../common/errors.js';
import { idColumn } from '../table/id-column.js';
import { bestRecords, loadRecords, openGrids, type Records } from '../table/keyed.js';
import { checkNotLonger } from '../table/formats/rows.js';
import { likelyCause } from '../table/mismatch.js';
import type { InputFile } from '../table/options.js';
import type { Remarks } from '../table/remarks.js';
import { cleanText, cleanValue, placeOf, type Row } from '../table/text/grid.js';
import { notePreamble, startsWithHash } from '../table/text/header.js';
import { counted, quote, quoteList } from '../common/wording.js';
import type { Clusters } from '../run/strains.js';

/** A row of the file that belongs to a strain of the run. */
export interface TraitRow {
  /** The feature, and the group if the file names one. */
  label: string;
  strain: number;
  /** The strain's cells that the row is about: that of its group, or all of them. */
  cells: number[];
  /** One for each of the table's `names`; a missing value is empty. */
  values: string[];
}

export interface TraitTable {
  place: string;
  /** The columns other than the feature and the group. */
  names: string[];
  rows: TraitRow[];
}

interface Groups {
  names: string[];
  /** The metadata column that they come from, if samples were pooled. */
  groupBy?: string;
}

/** The run's grouping column, or one headed `group`; `sample` will do if nothing was pooled. */
function groupColumn({ names }: Records, key: number, { groupBy }: Groups): number {
  const plain = (name: string) => name.toLowerCase().replace(/[\s_#-]/g, '');
  const headings =
    groupBy === undefined ? ['sample', 'sampleid', 'group'] : [plain(groupBy), 'group'];
  const columns = headings.map((heading) =>
    names.findIndex((name, column) => column !== key && plain(name) === heading),
  );
  return columns.find((column) => column >= 0) ?? -1;
}

function groupOf(records: Records, row: Row, column: number, { names }: Groups): number {
  const name = cleanText(row.cells[column] ?? '');
  if (names.includes(name)) return names.indexOf(name);
  throw new InputError(
    `${placeOf(records.grid, row.line)}: ${quote(name)} is not a group of the run, whose groups ` +
      `are ${quoteList(names)}. Correct it, or rename the column ${quote(records.names[column])} ` +
      'if it means something else.',
  );
}

/** A repeated row counts once; one that contradicts its twin is a mistake. */
function isRepeat(records: Records, earlier: Map<string, Row>, label: string, row: Row): boolean {
  const twin = earlier.get(label);
  earlier.set(label, row);
  if (!twin) return false;
  if (twin.cells.join('\t') === row.cells.join('\t')) return true;
  throw new InputError(
    `${placeOf(records.grid, row.line)}: ${quote(label)} already has other values at ${twin.line}. ` +
      'Keep one row for each strain, or add a column "group" with the names of the run\'s groups.',
  );
}

function reportStrangers(place: string, strangers: string[], ids: string[], matched: number) {
  const cause = likelyCause(ids, strangers);
  const sentence =
    `${counted(strangers.length, 'ID')} in ${place} matched no feature of the run and ` +
    `went unused: ${quoteList(strangers)}.${cause ? ` Likely cause: ${cause}` : ''}`;
  if (matched > 0) return sentence;
  throw new InputError(
    `${sentence} One column must hold feature IDs such as ${quoteList(ids, 3)}.`,
  );
}

/** The places of a file's columns; `byGroup` is −1 if it has none for the group. */
interface Layout {
  key: number;
  byGroup: number;
  others: number[];
}

function layoutOf(records: Records, featureIds: string[], groups: Groups): Layout {
  const key = idColumn(records, featureIds);
  const byGroup = groupColumn(records, key, groups);
  const others = [...records.names.keys()].filter(
    (column) => records.names[column] !== '' && column !== key && column !== byGroup,
  );
  return { key, byGroup, others };
}

function cellsOf({ cells: { start, column } }: Clusters, strain: number, group?: number): number[] {
  const length = start[strain + 1] - start[strain];
  const own = Array.from({ length }, (_, i) => start[strain] + i);
  return own.filter((cell) => group === undefined || column[cell] === group);
}

/** The rows that name a strain of the run, and the IDs of those that do not. */
function matchRows(records: Records, layout: Layout, clusters: Clusters, groups: Groups) {
  const strainOf = new Map(clusters.table.featureIds.map((id, strain) => [id, strain]));
  const earlier = new Map<string, Row>();
  const matched: TraitRow[] = [];
  const strangers = new Set<string>();
  for (const row of records.rows) {
    const id = cleanText(row.cells[layout.key] ?? '');
    const strain = strainOf.get(id);
    if (strain === undefined) {
      if (!startsWithHash(row)) strangers.add(id);
      continue;
    }
    checkNotLonger(records, row);
    const group = layout.byGroup < 0 ? undefined : groupOf(records, row, layout.byGroup, groups);
    const label = group === undefined ? id : `${id} in ${groups.names[group]}`;
    if (isRepeat(records, earlier, label, row)) continue;
    const values = layout.others.map((column) => cleanValue(row.cells[column]));
    matched.push({ label, strain, cells: cellsOf(clusters, strain, group), values });
  }
  return { matched, strangers: [...strangers] };
}

/** Reads a table with one row per strain, or one per strain and group. */
export async function readTraits(
  file: InputFile,
  clusters: Clusters,
  groups: Groups,
  remarks: Remarks,
): Promise<TraitTable> {
  const { featureIds } = clusters.table;
  const records = bestRecords(loadRecords(await openGrids(file, remarks)), featureIds);
  const { place } = records.grid;
  const layout = layoutOf(records, featureIds, groups);
  const { matched, strangers } = matchRows(records, layout, clusters, groups);

  notePreamble(records, remarks);
  remarks.note(
    layout.byGroup < 0
      ? `${place} has one row per strain: each term is averaged over the groups that hold the strain.`
      : `${place} has one row per strain and group, by its column ${quote(records.names[layout.byGroup])}.`,
  );
  if (strangers.length > 0) {
    remarks.warn(reportStrangers(place, strangers, featureIds, matched.length));
  }
  const unseen = matched.filter(({ cells }) => cells.length === 0).map(({ label }) => label);
  if (unseen.length > 0) {
    remarks.warn(
      `Left out ${counted(unseen.length, 'row')} of ${place} where the strain has no reads in the ` +
        `group, and so no fitness: ${quoteList(unseen)}.`,
    );
  }
  // The draws must not depend on the order of the file's rows.
  const rows = matched
    .filter(({ cells }) => cells.length > 0)
    .sort((a, b) => a.cells[0] - b.cells[0]);
  return { place, names: layout.others.map((column) => records.names[column]), rows };
}
