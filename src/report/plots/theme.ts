/** The width of a figure. Printed across 180 mm, its text is just under 8 points. */
export const FIGURE_WIDTH = 720;
export const FONT = 'Helvetica, Arial, sans-serif';
export const FONT_SIZE = 11;
export const LINE_HEIGHT = 15;

export const INK = '#1c2a30';
export const QUIET = '#56666d';
export const GREY = '#9aa7ac';
export const GRID = '#e6ebed';
export const ALERT = '#9a4300';

export type Shape = 'circle' | 'square' | 'triangle' | 'diamond' | 'cross' | 'wye' | 'star';

/** How the members of a class are drawn. The shape tells them apart in grey print. */
export interface Style {
  colour: string;
  shape: Shape;
}

const SHAPES: readonly Shape[] = [
  'circle',
  'square',
  'triangle',
  'diamond',
  'cross',
  'wye',
  'star',
];

/** The colour-blind-safe palette of Okabe and Ito, less its yellow, which is too pale on white. */
const COLOURS = ['#0072b2', '#e69f00', '#009e73', '#cc79a7', '#56b4e9', '#d55e00', '#000000'];
const MORE_COLOURS = ['#882255', '#999933', '#5d3fd3', '#7a4a12', '#e7298a', '#66c21e', '#14532d'];

/** So many classes differ in shape, as well as in colours that all can tell apart. */
export const FEW_CLASSES = SHAPES.length;

/** Later classes take darker colours, and then all colours again with other shapes. */
export const STYLES: readonly Style[] = [0, 3].flatMap((shift) =>
  [...COLOURS, ...MORE_COLOURS].map((colour, i) => ({
    colour,
    shape: SHAPES[(i + shift) % SHAPES.length],
  })),
);

/** For stacked bars, from Paul Tol's muted and light schemes. Neighbours differ in lightness. */
export const TAXON_COLOURS = [
  '#332288',
  '#88ccee',
  '#117733',
  '#ddcc77',
  '#882255',
  '#44aa99',
  '#ee8866',
  '#0072b2',
  '#bbcc33',
  '#aa4499',
  '#ffaabb',
  '#7a4a12',
];
export const REST_COLOUR = '#d5d9db';

export const PLAIN = STYLES[0];
export const MUTED: Style = { colour: GREY, shape: 'circle' };
export const NEUTRAL: Style = { colour: INK, shape: 'circle' };
