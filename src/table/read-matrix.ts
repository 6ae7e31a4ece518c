import { InputError } from '../common/errors.js';
import type { Workbook } from './companions.js';
import { isBracken, readBracken } from './formats/bracken.js';
import { planLong, readLong } from './formats/long.js';
import { isMothurHeader, readMothur } from './formats/mothur.js';
import { isCompressedCounts, readCompressedCounts } from './formats/mothur-counts.js';
import { refuseWithoutCounts } from './formats/no-counts.js';
import { artifactTable } from './formats/qza.js';
import { readWide } from './formats/wide.js';
import { isListed, withoutListed } from './leave-out.js';
import type { Matrix, Sketch } from './matrix.js';
import type { Contents } from './open.js';
import type { ReadOptions } from './options.js';
import { checkSamples, type Given } from './orientation.js';
import type { Remarks } from './remarks.js';
import { namedSheet, sheetOfCounts } from './sheets.js';
import type { Grid, Row } from './text/grid.js';
import { findHeader, firstRows, notePreamble } from './text/header.js';

const ROWS_ABOVE_MOTHUR_HEADER = 8;

const isMothur = (start: Row[]) =>
  start.slice(0, ROWS_ABOVE_MOTHUR_HEADER + 1).some(isMothurHeader);

/** Rows of millions of cells take long to split, and their starts show whether they are samples. */
function checkWidth(leftPart: Grid, given: Given): void {
  const { names, preview } = findHeader(leftPart);
  const rows = { ids: preview.map(({ cells }) => cells[0]), annotations: [] };
  checkSamples(
    { corner: names[0], rows, columns: { ids: names.slice(1), annotations: [] } },
    given,
  );
}

function readGrid(grid: Grid, options: ReadOptions, given: Given, remarks: Remarks): Matrix {
  if (grid.leftPart && !isMothur(firstRows(grid.leftPart))) checkWidth(grid.leftPart, given);
  const start = firstRows(grid);
  if (isMothur(start)) return readMothur(grid, options.label, remarks);
  if (start.slice(0, 1).some(isCompressedCounts)) return readCompressedCounts(grid);
  const table = findHeader(grid, { legends: true, rows: start });
  refuseWithoutCounts(table);
  if (table.preview.length === 0) {
    throw new InputError(
      `${grid.place} is empty but for one row: it needs a header and rows of counts. ` +
        'Check the step that wrote it, and export it again.',
    );
  }
  notePreamble(table, remarks);
  const reading = {
    remarks,
    isLeftOut: isListed(options.leaveOut),
    checkSamples: (sketch: Sketch) => checkSamples(sketch, given),
  };
  if (isBracken(table)) return readBracken(table, reading);
  const plan = planLong(table);
  return plan ? readLong(table, plan, remarks) : readWide(table, reading);
}

async function readBiom(
  contents: Exclude<Contents, { kind: 'grids' }>,
  place: string,
): Promise<Matrix> {
  if (contents.kind === 'json') {
    return (await import('./formats/biom-json.js')).readBiomJson(contents.text, place);
  }
  const bytes = contents.kind === 'hdf5' ? contents.bytes : artifactTable(contents.artifact, place);
  const matrix = await (await import('./formats/biom-hdf5.js')).readBiomHdf5(bytes, place);
  return contents.kind === 'artifact' ? { ...matrix, format: 'qza' } : matrix;
}

/** The file's sheets, if it is text or a workbook, and the one that holds the counts. */
export function openWorkbook(
  contents: Contents,
  place: string,
  { sheet }: ReadOptions,
  remarks: Remarks,
): Workbook {
  const grids = contents.kind === 'grids' ? contents.grids : [];
  if (sheet !== undefined)
    return { place, grids, counts: namedSheet(grids, sheet, '--sheet', place) };
  return { place, grids, counts: grids.length > 0 ? sheetOfCounts(grids, remarks) : undefined };
}

/** The counts in the chosen grid or in a BIOM table, without what the user leaves out. */
export async function readMatrix(
  contents: Contents,
  { counts }: Workbook,
  options: ReadOptions,
  given: Given,
  remarks: Remarks,
): Promise<Matrix> {
  const { place } = given;
  const matrix =
    contents.kind === 'grids'
      ? readGrid(counts ?? contents.grids[0], options, given, remarks)
      : await readBiom(contents, place);
  if (options.label !== undefined && matrix.format !== 'mothur') {
    throw new InputError(
      `--label is for mothur .shared files, and ${place} is not one. Leave it out.`,
    );
  }
  return options.leaveOut?.length
    ? withoutListed(matrix, options.leaveOut, place, remarks)
    : matrix;
}
