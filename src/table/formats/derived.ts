// Rows and columns that were computed from the others: totals, prevalences and maxima.
import { indicesWhere } from '../matrix.js';
import { columnSizes, columnSums } from '../sparse.js';
import { namesSummary } from '../text/headings.js';
import type { SparseCounts } from '../types.js';

const FIGURES = {
  sum: 'the sum of all the others',
  present: 'the number of the others that are above 0',
  largest: 'the largest of the others',
};
type Figure = keyof typeof FIGURES;

/** A line whose name does not give it away is sought among this many at each end. */
const EDGE = 3;
/** Below these, such a line may equal a figure of the others by chance. */
const FEWEST = { others: 3, cells: 2, reads: 100, prevalences: 5 };

export interface Derived {
  index: number;
  /** Completes "…, which is". */
  what: string;
  /** Its name says so too. */
  named: boolean;
}

/** For each suspect, the figures of the other columns that it equals in every row. */
function matchingFigures({ start, column, count }: SparseCounts, suspects: number[]): Figure[][] {
  const slots = new Map(suspects.map((index, slot) => [index, slot]));
  let possible = suspects.map(() => Object.keys(FIGURES) as Figure[]);
  for (let row = 0; row < start.length - 1 && possible.some(({ length }) => length > 0); row++) {
    const own = suspects.map(() => 0);
    const figures = { sum: 0, present: 0, largest: 0 };
    for (let cell = start[row]; cell < start[row + 1]; cell++) {
      const slot = slots.get(column[cell]);
      if (slot !== undefined) own[slot] = count[cell];
      else {
        figures.sum += count[cell];
        figures.present++;
        figures.largest = Math.max(figures.largest, count[cell]);
      }
    }
    possible = possible.map((left, slot) => left.filter((figure) => figures[figure] === own[slot]));
  }
  return possible;
}

/** Every choice of a few columns from the start and a few from the end. */
function* edges(width: number): Generator<number[]> {
  for (let lead = 0; lead <= EDGE; lead++) {
    for (let trail = 0; trail <= EDGE && lead + trail <= width - 2; trail++) {
      yield Array.from({ length: lead + trail }, (_, i) => (i < lead ? i : width + lead - 1 - i));
    }
  }
}

/** The largest set of columns that all follow from the rest. */
export function derivedColumns(cells: SparseCounts, ids: string[]): Derived[] {
  const [sizes, sums] = [columnSizes(cells, ids.length), columnSums(cells, ids.length)];
  const named = indicesWhere(
    ids,
    (id, index) => Math.min(index, ids.length - index) < 50 && namesSummary(id),
  );
  const filled = sizes.filter(Boolean).length;
  const isSure = (index: number, figure: Figure, suspects: number[]) => {
    const others = ids.length - suspects.length;
    if (sizes[index] < FEWEST.cells || filled - suspects.length < 2) return false;
    if (named.includes(index)) return true;
    if (others < FEWEST.others || figure === 'largest') return false;
    if (figure === 'sum') return sums[index] >= FEWEST.reads;
    return sizes[index] >= FEWEST.prevalences && sums[index] >= 1.5 * sizes[index];
  };
  let best: Derived[] = [];
  for (const edge of edges(ids.length)) {
    // A column that is named as a figure may be one that follows from nothing, or a sample.
    for (const aside of named.length > 0 ? [named, []] : [[]]) {
      const suspects = [...new Set([...edge, ...aside])];
      const found = matchingFigures(cells, suspects).flatMap((figures, slot) => {
        const index = suspects[slot];
        const figure = figures.find((candidate) => isSure(index, candidate, suspects));
        return figure ? { index, what: FIGURES[figure], named: named.includes(index) } : [];
      });
      if (found.length > best.length) best = found;
    }
  }
  return best;
}
