// Drawings know their size before they are drawn, so they can be laid out like boxes.
// They need no particular DOM: the app passes the page's document, and the report linkedom's.
import { printable } from '../../common/wording.js';
import { wrap } from './text.js';
import { FONT, FONT_SIZE, INK, LINE_HEIGHT } from './theme.js';

export interface Drawing {
  width: number;
  height: number;
  draw(document: Document): Element;
}

type Attributes = Record<string, string | number | undefined>;

export const SVG_NAMESPACE = 'http://www.w3.org/2000/svg';

export function svgElement(
  document: Document,
  name: string,
  attributes: Attributes,
  children: readonly (Node | string)[] = [],
): Element {
  const element = document.createElementNS(SVG_NAMESPACE, name);
  for (const [key, value] of Object.entries(attributes)) {
    if (value !== undefined) element.setAttribute(key, String(value));
  }
  for (const child of children) element.append(child);
  return element;
}

export interface Label {
  text: string;
  x: number;
  /** The middle of the line. */
  y: number;
  anchor?: 'start' | 'middle' | 'end';
  bold?: boolean;
  colour?: string;
  /** Reads from the bottom up. */
  upright?: boolean;
  /** The whole name, shown on hover, if `text` is short for it. */
  full?: string;
}

export function labelElement(document: Document, label: Label): Element {
  const { text, x, y, anchor, bold, colour, upright, full = text } = label;
  const attributes = {
    transform: `translate(${x},${y})${upright ? ' rotate(-90)' : ''}`,
    y: 0.35 * FONT_SIZE,
    'text-anchor': anchor ?? 'start',
    'font-weight': bold ? 'bold' : undefined,
    fill: colour,
  };
  const hover = full === text ? [] : [svgElement(document, 'title', {}, [printable(full)])];
  return svgElement(document, 'text', attributes, [text, ...hover]);
}

export function labels(width: number, height: number, all: readonly Label[]): Drawing {
  const draw = (document: Document) => {
    const children = all.map((label) => labelElement(document, label));
    return svgElement(document, 'g', {}, children);
  };
  return { width, height, draw };
}

/** Text broken into lines. */
export function textBlock(
  text: string,
  width: number,
  look: Pick<Label, 'bold' | 'colour'> = {},
): Drawing {
  const lines = wrap(text, width, look.bold);
  const placed = lines.map((line, i) => ({
    ...look,
    text: line,
    x: 0,
    y: (i + 0.5) * LINE_HEIGHT,
  }));
  return labels(width, lines.length * LINE_HEIGHT, placed);
}

export type Placed = readonly [drawing: Drawing, x: number, y: number];

/** Drawings at given places, the later over the earlier. */
export function overlay(parts: readonly Placed[]): Drawing {
  return {
    width: Math.max(0, ...parts.map(([{ width }, x]) => x + width)),
    height: Math.max(0, ...parts.map(([{ height }, , y]) => y + height)),
    draw(document) {
      const children = parts.map(([part, x, y]) =>
        svgElement(document, 'g', { transform: `translate(${x},${y})` }, [part.draw(document)]),
      );
      return svgElement(document, 'g', {}, children);
    },
  };
}

export function sideBySide(parts: readonly Drawing[], gap = 0): Drawing {
  let x = 0;
  return overlay(parts.map((part) => [part, (x += part.width + gap) - part.width - gap, 0]));
}

export function stacked(parts: readonly Drawing[], gap = 8): Drawing {
  const shown = parts.filter(({ height }) => height > 0);
  let y = 0;
  return overlay(shown.map((part) => [part, 0, (y += part.height + gap) - part.height - gap]));
}

/** Rows of `columns` drawings each. */
export function grid(parts: readonly Drawing[], columns: number): Drawing {
  const rows = Array.from({ length: Math.ceil(parts.length / columns) }, (_, row) =>
    sideBySide(parts.slice(row * columns, (row + 1) * columns)),
  );
  return stacked(rows);
}

const PADDING = 4;

/** An SVG element that needs no style sheet. */
export function toSvg(drawing: Drawing, document: Document, title: string): SVGSVGElement {
  const [width, height] = [drawing.width, drawing.height].map((side) =>
    Math.ceil(side + 2 * PADDING),
  );
  const attributes = {
    width,
    height,
    viewBox: `0 0 ${width} ${height}`,
    role: 'img',
    'aria-label': printable(title),
    'font-family': FONT,
    'font-size': FONT_SIZE,
    fill: INK,
    color: INK,
  };
  return svgElement(document, 'svg', attributes, [
    svgElement(document, 'rect', { width, height, fill: '#fff' }),
    overlay([[drawing, PADDING, PADDING]]).draw(document),
  ]) as SVGSVGElement;
}
