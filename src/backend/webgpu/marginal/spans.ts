// Cuts the layout's cells into spans, the work of one lane, and spans into pieces, the work of
// one dispatch.
import { LARGEST_SMALL_COUNT } from '../../../model/cell-law/grid.js';
import { COLUMN_RANGE, type Layout, type Range, type SortedCells } from '../../marginal/layout.js';

/** Lanes get about equal work, since a large cell costs several small ones. */
const SMALL_SPAN = 64;
const LARGE_SPAN = 16;
const LONG_SPECIES_SPAN = 32;
const SPECIES_TILE = 32;

/** Cells `first` to `end` − 1 of one row, whose partial sum goes to row `output`. */
export interface Span extends Range {
  owner: number;
  output: number;
}

export interface SplitRows {
  spans: Span[];
  /** The number of spans of each row, in order. */
  lengths: number[];
}

function* cut({ first, end }: Range, length: number): Generator<Range> {
  for (let from = first; from < end; from += length) {
    yield { first: from, end: Math.min(from + length, end) };
  }
}

function splitRows(rows: Range, ranges: (row: number) => Iterable<Range>): SplitRows {
  const spans: Span[] = [];
  const lengths: number[] = [];
  for (let owner = rows.first; owner < rows.end; owner++) {
    const before = spans.length;
    for (const { first, end } of ranges(owner))
      spans.push({ owner, first, end, output: spans.length });
    lengths.push(spans.length - before);
  }
  return { spans, lengths };
}

function wholeRow({ start }: SortedCells, row: number): Range {
  return { first: start[row], end: start[row + 1] };
}

export function speciesSpans({ bySpecies }: Layout, species: Range): Span[] {
  return splitRows(species, (l) => [wholeRow(bySpecies, l)]).spans;
}

export function longSpeciesSpans({ bySpecies, kinds }: Layout): SplitRows {
  return splitRows(kinds.long, (l) => cut(wholeRow(bySpecies, l), LONG_SPECIES_SPAN));
}

/** Runs of species whose rates one lane sums, as `Tile` of rate-totals.wgsl. */
export function speciesTiles({ kinds }: Layout): number[][] {
  return Object.entries(kinds).flatMap(([kind, range]) =>
    Array.from(cut(range, SPECIES_TILE), ({ first, end }) => [
      first,
      end,
      Number(kind.startsWith('private')),
    ]),
  );
}

/** A span of a group holds one small count, so that one Stirling row serves it, or large ones. */
export function groupSpans({ byGroup, groups }: Layout): SplitRows {
  const { start, count, firstLarge } = byGroup;
  return splitRows({ first: 0, end: groups }, function* (j) {
    for (let n = 1, end = start[j]; n <= LARGEST_SMALL_COUNT; n++) {
      const first = end;
      while (end < firstLarge[j] && count[end] === n) end++;
      yield* cut({ first, end }, n === 1 ? Infinity : SMALL_SPAN);
    }
    yield* cut({ first: firstLarge[j], end: start[j + 1] }, LARGE_SPAN);
  });
}

/** Spans with their own copy of their cells, as `Span` of batch.wgsl describes them. */
export interface PackedSpans {
  firstOwner: number;
  firstOutput: number;
  spans: Uint32Array;
  cells: Uint32Array;
  outputs: Uint32Array;
  /** Cells that a kernel reads, and at least one for each span. */
  work: number;
}

export const SPAN_WORDS = 5;

/** A span's cells of each kind: single reads come first, and large counts last. */
function divide({ count, firstLarge }: SortedCells, { owner, first, end }: Span) {
  const large = Math.min(Math.max(firstLarge[owner], first), end);
  let small = first;
  while (small < large && count[small] === 1) small++;
  return { small, large, words: large - small + 2 * (end - large), work: Math.max(end - small, 1) };
}

function pack(rows: SortedCells, spans: Span[], words: number, work: number): PackedSpans {
  const records = new Uint32Array(SPAN_WORDS * spans.length);
  const cells = new Uint32Array(words);
  let at = 0;
  spans.forEach((span, i) => {
    const { small, large } = divide(rows, span);
    const first = at;
    for (let cell = small; cell < large; cell++) {
      cells[at++] = rows.column[cell] + COLUMN_RANGE * rows.count[cell];
    }
    const firstLarge = at;
    for (let cell = large; cell < span.end; cell++) {
      cells[at++] = rows.column[cell];
      cells[at++] = rows.count[cell];
    }
    records.set([span.owner, small - span.first, first, firstLarge, at], SPAN_WORDS * i);
  });
  const outputs = Uint32Array.from(spans, (span) => span.output);
  return {
    firstOwner: spans[0].owner,
    firstOutput: outputs[0],
    spans: records,
    cells,
    outputs,
    work,
  };
}

/** Packs consecutive spans into pieces whose work is at most `most`. */
export function* packPieces(
  rows: SortedCells,
  spans: Span[],
  most: number,
): Generator<PackedSpans> {
  for (let first = 0, end = 0; first < spans.length; first = end) {
    let [words, work] = [0, 0];
    for (; end < spans.length; end++) {
      const next = divide(rows, spans[end]);
      if (end > first && work + next.work > most) break;
      words += next.words;
      work += next.work;
    }
    yield pack(rows, spans.slice(first, end), words, work);
  }
}
