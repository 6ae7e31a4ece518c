import { InputError } from '../common/errors.js';
import type { Remarks } from './remarks.js';
import type { Grid } from './text/grid.js';
import { quote, quoteList } from '../common/wording.js';

const sheetNames = (grids: Grid[]) =>
  quoteList(
    grids.map((grid) => grid.sheet ?? ''),
    30,
  );

/** The sheet with this name, or else this number from 1. */
export function namedSheet(grids: Grid[], wanted: string, flag: string, place: string): Grid {
  if (grids[0]?.format !== 'xlsx') {
    throw new InputError(`${flag} is for .xlsx workbooks, and ${place} is not one. Leave it out.`);
  }
  const loose = (name = '') => name.trim().normalize().toLowerCase();
  const grid =
    grids.find(({ sheet }) => loose(sheet) === loose(wanted)) ?? grids[Number(wanted) - 1];
  if (grid) return grid;
  throw new InputError(
    `${flag}: ${place} has no sheet ${quote(wanted)}. Choose one of ${sheetNames(grids)}.`,
  );
}

function numbersIn(grid: Grid): { whole: number; all: number } {
  const tally = { whole: 0, all: 0 };
  for (const { cells } of grid.rows()) {
    tally.whole += cells.filter((cell) => /^\d+([.,]0+)?$/.test(cell)).length;
    tally.all += cells.filter((cell) => /^\d/.test(cell)).length;
  }
  return tally;
}

/** The sheet with the most whole numbers. A sheet of counts that has a mistake is still chosen. */
export function sheetOfCounts(grids: Grid[], remarks: Remarks): Grid {
  if (grids.length === 1) return grids[0];
  const ranked = grids
    .map((grid) => ({ grid, ...numbersIn(grid) }))
    .sort((a, b) => b.whole - a.whole);
  const [best, ...others] = ranked;
  const sentence =
    `Took the sheet ${quote(best.grid.sheet ?? '')}, which has the most whole numbers. ` +
    `--sheet chooses another: ${sheetNames(grids.filter((grid) => grid !== best.grid))}.`;
  const hasRival = others.some(({ whole, all }) => whole > best.whole / 4 && whole > 0.9 * all);
  if (hasRival) remarks.warn(sentence);
  else remarks.note(sentence);
  return best.grid;
}
