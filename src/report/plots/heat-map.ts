import { counted } from '../../common/wording.js';
import { capitalised, NO_CLASS, type Member, type View } from '../classes.js';
import { fixed } from '../numbers.js';
import { extent } from './axis.js';
import { spans } from './by-group.js';
import { labels, overlay, stacked, type Drawing, type Label } from './drawing.js';
import { legend } from './legend.js';
import { boxes, colourBar, inkOn, squares, type Box, type Range } from './shading.js';
import { shortenAll, widest } from './text.js';
import { FIGURE_WIDTH, LINE_HEIGHT } from './theme.js';

const MOST_NAMED = 36;
const LARGEST_SIDE = 476;
const LEAST_SIDE = 140;
const USUAL_CELL = 40;
const LEAST_NUMBERED_CELL = 32;
const LABEL_WIDTH = 130;
const STRIP = 7;
const TOP = 6;

/** A path from each member to its nearest unvisited one, which puts similar members side by side. */
function chained(block: readonly Member[], matrix: readonly Float64Array[]): Member[] {
  const remoteness = ({ index }: Member) =>
    block.reduce((sum, b) => sum + matrix[index][b.index], 0);
  const totals = block.map(remoteness);
  const waiting = [...block];
  const path = waiting.splice(totals.indexOf(extent(totals)[1]), 1);
  while (waiting.length > 0) {
    const distances = waiting.map(({ index }) => matrix[path[path.length - 1].index][index]);
    path.push(...waiting.splice(distances.indexOf(extent(distances)[0]), 1));
  }
  return path;
}

/** The names along a side: of the members if there is room, else of the classes. */
function sideNames(view: View, blocks: Member[][], cell: number) {
  const entries =
    view.members.length <= MOST_NAMED
      ? blocks.flat().map(({ name }, i) => ({ full: name, at: (i + 0.5) * cell }))
      : spans(blocks)
          .filter(({ from, to }) => view.column !== undefined && (to - from) * cell >= LINE_HEIGHT)
          .map(({ first, from, to }) => ({
            full: first.class || NO_CLASS,
            at: ((from + to) * cell) / 2,
          }));
  const texts = shortenAll(
    entries.map(({ full }) => full),
    LABEL_WIDTH,
  );
  return entries.map((entry, i) => ({ ...entry, text: texts[i] }));
}

function classStrips(view: View, blocks: Member[][], cell: number): Box[] {
  if (view.column === undefined) return [];
  const side = cell * view.members.length;
  return spans(blocks).flatMap(({ first, from, to }) => {
    const [start, length, fill] = [
      from * cell,
      Math.max((to - from) * cell - 1, 0.5),
      first.style.colour,
    ];
    return [
      { x: -STRIP - 2, y: start, width: STRIP, height: length, fill },
      { x: start, y: side + 2, width: length, height: STRIP, fill },
    ];
  });
}

/** The names and axis labels left of the map and below it, and the room that they take. */
function sideLabels(view: View, blocks: Member[][], cell: number) {
  const size = view.members.length;
  const side = cell * size;
  const names = sideNames(view, blocks, cell);
  const inset = view.column === undefined ? 5 : STRIP + 7;
  const margin = inset + widest(names.map(({ text }) => text)) + 12;
  const axis = { text: capitalised(counted(size, view.unit)), anchor: 'middle' } as const;
  const texts: Label[] = [
    ...names.flatMap(({ at, ...name }): Label[] => [
      { ...name, x: -inset, y: at, anchor: 'end' },
      { ...name, x: at, y: side + inset, anchor: 'end', upright: true },
    ]),
    { ...axis, x: -margin, y: side / 2, upright: true },
    { ...axis, x: side / 2, y: side + margin },
  ];
  return { texts, margin: margin + LINE_HEIGHT / 2 };
}

function numbers(values: readonly number[][], range: Range, cell: number): Label[] {
  if (cell < LEAST_NUMBERED_CELL) return [];
  return values.flatMap((line, row) =>
    line.flatMap((value, column): Label[] => {
      const place = { x: (column + 0.5) * cell, y: (row + 0.5) * cell, anchor: 'middle' } as const;
      return row === column
        ? []
        : [{ text: fixed(value, 2), colour: inkOn(value, range), ...place }];
    }),
  );
}

/** The tenths that enclose the values, at least two apart, so that noise is not blown up. */
function rangeOf(values: readonly number[][]): Range {
  const [least, most] = extent(values.flat());
  const low = Math.min(Math.floor(10 * least), 8);
  return [low / 10, Math.min(10, Math.max(Math.ceil(10 * most), low + 2)) / 10];
}

/** A symmetric matrix of distances from 0 to 1, in the order of the run. */
export function heatMap(view: View, matrix: readonly Float64Array[], measure: string): Drawing {
  const blocks = view.blocks.map((block) => chained(block, matrix));
  const order = blocks.flat().map(({ index }) => index);
  const values = order.map((j) => order.map((k) => (j === k ? NaN : matrix[j][k])));
  const range = rangeOf(values);
  const side = Math.max(LEAST_SIDE, Math.min(USUAL_CELL * order.length, LARGEST_SIDE));
  const cell = side / order.length;
  const { texts, margin } = sideLabels(view, blocks, cell);
  const bar = colourBar(range, Math.min(side, 220), measure);
  const left = margin + Math.max(0, (FIGURE_WIDTH - margin - side - bar.width - 16) / 2);
  const map = overlay([
    [squares(values, range, side), left, TOP],
    [boxes(classStrips(view, blocks, cell)), left, TOP],
    [labels(side, side + margin, [...texts, ...numbers(values, range, cell)]), left, TOP],
    [bar, left + side + 16, TOP],
  ]);
  return stacked([legend(view.column === undefined ? [] : view.keys), map]);
}
