import { InputError } from '../common/errors.js';
import { isBracken, readBracken } from './formats/bracken.js';
import { planLong, readLong } from './formats/long.js';
import { isMothurHeader, readMothur } from './formats/mothur.js';
import { artifactTable } from './formats/qza.js';
import { readWide } from './formats/wide.js';
import type { Matrix } from './matrix.js';
import type { Contents } from './open.js';
import type { ReadOptions } from './options.js';
import type { Remarks } from './remarks.js';
import { namedSheet, sheetOfCounts } from './sheets.js';
import type { Grid } from './text/grid.js';
import { findHeader, notePreamble } from './text/header.js';

const ROWS_ABOVE_MOTHUR_HEADER = 8;

function isMothur(grid: Grid): boolean {
  let seen = 0;
  for (const row of grid.rows()) {
    if (isMothurHeader(row)) return true;
    if (++seen > ROWS_ABOVE_MOTHUR_HEADER) break;
  }
  return false;
}

function readGrid(grid: Grid, options: ReadOptions, remarks: Remarks): Matrix {
  if (isMothur(grid)) return readMothur(grid, options.label, remarks);
  const table = findHeader(grid, { legends: true });
  if (table.preview.length === 0) {
    throw new InputError(
      `${grid.place} is empty but for one row: it needs a header and rows of counts. ` +
        'Check the step that wrote it, and export it again.',
    );
  }
  notePreamble(table, remarks);
  if (isBracken(table)) return readBracken(table, remarks);
  const plan = planLong(table);
  return plan ? readLong(table, plan, remarks) : readWide(table, remarks);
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

/** The counts in a file of any format, and the grid that held them if there is one. */
export async function readMatrix(
  contents: Contents,
  place: string,
  options: ReadOptions,
  remarks: Remarks,
): Promise<{ matrix: Matrix; grid?: Grid }> {
  const grids = contents.kind === 'grids' ? contents.grids : [];
  let grid =
    options.sheet === undefined ? undefined : namedSheet(grids, options.sheet, '--sheet', place);
  const matrix =
    contents.kind === 'grids'
      ? readGrid((grid ??= sheetOfCounts(grids, remarks)), options, remarks)
      : await readBiom(contents, place);
  if (options.label !== undefined && matrix.format !== 'mothur') {
    throw new InputError(
      `--label is for mothur .shared files, and ${place} is not one. Leave it out.`,
    );
  }
  return { matrix, grid };
}
