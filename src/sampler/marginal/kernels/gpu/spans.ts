// Cuts the layout's cells into spans, the work of one lane, and spans into pieces, the work of
// one dispatch.
import { COLUMN_RANGE, type Layout, type Range, type SortedCells } from '../layout.js';

/** The most cells of each kind in a group's span. `Products` of polynomial.wgsl takes 64. */
const SMALL_SPAN = 64;
const LARGE_SPAN = 16;
const LONG_SPECIES_SPAN = 32;
export const SPECIES_TILE = 32;

/** Cells of one row: a number of single reads, other small counts, and large ones. */
export interface Span {
  owner: number;
  singles: number;
  small: Range;
  large: Range;
}

export interface SplitRows {
  spans: Span[];
  /** The number of spans of each row, in order. */
  lengths: number[];
}

const NO_CELLS: Range = { first: 0, end: 0 };

function sizeOf({ first, end }: Range): number {
  return end - first;
}

export function* cut({ first, end }: Range, length: number): Generator<Range> {
  for (let from = first; from < end; from += length) {
    yield { first: from, end: Math.min(from + length, end) };
  }
}

function splitRows(rows: Range, spansOf: (row: number) => Span[]): SplitRows {
  const spans: Span[] = [];
  const lengths: number[] = [];
  for (let row = rows.first; row < rows.end; row++) {
    const before = spans.length;
    for (const span of spansOf(row)) spans.push(span);
    lengths.push(spans.length - before);
  }
  return { spans, lengths };
}

function wholeRow({ start }: SortedCells, row: number): Range {
  return { first: start[row], end: start[row + 1] };
}

function spanOf(
  { count, firstLarge }: SortedCells,
  owner: number,
  { first, end }: Range,
  listsSingles = false,
): Span {
  const large = Math.min(Math.max(firstLarge[owner], first), end);
  let small = first;
  while (!listsSingles && small < large && count[small] === 1) small++;
  return {
    owner,
    singles: small - first,
    small: { first: small, end: large },
    large: { first: large, end },
  };
}

/** All cells of one species. Those of one read are only counted, unless it `listsSingles`. */
export function speciesSpan({ bySpecies }: Layout, l: number, listsSingles = false): Span {
  return spanOf(bySpecies, l, wholeRow(bySpecies, l), listsSingles);
}

export function speciesSpans(layout: Layout, species: Range): Span[] {
  return splitRows(species, (l) => [speciesSpan(layout, l)]).spans;
}

export function longSpeciesSpans({ bySpecies, kinds }: Layout): SplitRows {
  return splitRows(kinds.long, (l) =>
    Array.from(cut(wholeRow(bySpecies, l), LONG_SPECIES_SPAN), (cells) =>
      spanOf(bySpecies, l, cells),
    ),
  );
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

/** Runs of one count each, so that one Stirling row serves a run. */
function* equalCounts(count: Uint32Array, cells: Range): Generator<Range> {
  for (let first = cells.first, end = first; first < cells.end; first = end) {
    while (end < cells.end && count[end] === count[first]) end++;
    yield* cut({ first, end }, SMALL_SPAN);
  }
}

/** Each of a group's spans gets one run of small cells and an even share of the large ones. */
export function groupSpans({ byGroup, groups }: Layout): SplitRows {
  return splitRows({ first: 0, end: groups }, (owner) => {
    const { singles, small, large } = spanOf(byGroup, owner, wholeRow(byGroup, owner));
    const runs = [...equalCounts(byGroup.count, small)];
    const length = Math.max(runs.length, Math.ceil(sizeOf(large) / LARGE_SPAN), 1);
    const edge = (i: number) => large.first + Math.ceil((i * sizeOf(large)) / length);
    return Array.from({ length }, (_, i) => ({
      owner,
      singles: i === 0 ? singles : 0,
      small: runs[i] ?? NO_CELLS,
      large: { first: edge(i), end: edge(i + 1) },
    }));
  });
}

/** Consecutive spans with their own copy of their cells, as `Span` of batch.wgsl describes them. */
export interface PackedSpans extends Range {
  spans: Uint32Array;
  cells: Uint32Array;
  work: number;
}

export const SPAN_WORDS = 5;

/** The cells that a kernel reads, and at least one. */
function workOf({ small, large }: Span): number {
  return Math.max(sizeOf(small) + sizeOf(large), 1);
}

function pack({ column, count }: SortedCells, spans: Span[]) {
  const records = new Uint32Array(SPAN_WORDS * spans.length);
  const cells = new Uint32Array(
    spans.reduce((sum, { small, large }) => sum + sizeOf(small) + 2 * sizeOf(large), 0),
  );
  let at = 0;
  spans.forEach(({ owner, singles, small, large }, i) => {
    const first = at;
    for (let cell = small.first; cell < small.end; cell++) {
      cells[at++] = column[cell] + COLUMN_RANGE * count[cell];
    }
    for (let cell = large.first; cell < large.end; cell++) {
      cells[at++] = column[cell];
      cells[at++] = count[cell];
    }
    records.set([owner, singles, first, first + sizeOf(small), at], SPAN_WORDS * i);
  });
  return { spans: records, cells };
}

/** Packs consecutive spans into pieces whose work is at most `most`. */
export function* packPieces(
  rows: SortedCells,
  spans: Span[],
  most: number,
): Generator<PackedSpans> {
  for (let first = 0, end = 0; first < spans.length; first = end) {
    let work = workOf(spans[end++]);
    while (end < spans.length && work + workOf(spans[end]) <= most) work += workOf(spans[end++]);
    yield { first, end, work, ...pack(rows, spans.slice(first, end)) };
  }
}
