// From a figure to SVG text, in Node or in a worker, neither of which has a DOM.
import { parseHTML } from 'linkedom';
import { formatRow } from '../common/delimited.js';
import { Markup, markup, type Content } from './markup.js';
import { stacked, SVG_NAMESPACE, textBlock, toSvg } from './plots/drawing.js';
import { ALERT, FIGURE_WIDTH } from './plots/theme.js';
import type { Data, Figure } from './section.js';

const GEOMETRY = /^(?:d|transform|c?[xy][12]?|r|width|height)$/;
const TEXT_NODE = 3;
const XLINK = 'http://www.w3.org/1999/xlink';

/** Hundredths of a pixel are finer than any printer, and halve the size of a figure. */
function rounded(value: string): string {
  return value.replace(/\d+\.\d{3,}(?:e-\d+)?/g, (long) => String(Number(Number(long).toFixed(2))));
}

function attributesOf(element: Element): Markup[] {
  return Array.from(
    element.attributes,
    ({ name, value }) => markup` ${name}="${GEOMETRY.test(name) ? rounded(value) : value}"`,
  );
}

/** Valid both as XML and within HTML, which linkedom's own output is not. */
function serialise(node: Node): Content {
  if (node.nodeType === TEXT_NODE) return node.textContent ?? '';
  const element = node as Element;
  const name = element.localName;
  const children = Array.from(element.childNodes, serialise);
  if (children.length === 0) return markup`<${name}${attributesOf(element)}/>`;
  return markup`<${name}${attributesOf(element)}>${children}</${name}>`;
}

export function dataText({ columns, rows }: Data): string {
  return [columns, ...rows].map((row) => formatRow(row)).join('');
}

/** The figure with its caveats. `metadata` is text to carry within it. */
export function figureSvg({ drawing, title, caveats = [] }: Figure, metadata = ''): Markup {
  const width = Math.max(drawing.width, FIGURE_WIDTH);
  const cautions = caveats.map((text) => textBlock(`Caution: ${text}`, width, { colour: ALERT }));
  const { document } = parseHTML('<!doctype html><html></html>');
  const svg = toSvg({ ...stacked([drawing, ...cautions]), width }, document, title);
  const contents = Array.from(svg.childNodes, serialise);
  return markup`<svg xmlns="${SVG_NAMESPACE}" xmlns:xlink="${XLINK}"${attributesOf(svg)}><metadata>${metadata}</metadata>${contents}</svg>`;
}

/** ID.svg, which holds its data too, and ID.tsv. */
export function figureFiles(figure: Figure): Record<string, string> {
  const data = dataText(figure.data);
  return {
    [`${figure.id}.svg`]: `${figureSvg(figure, data).source}\n`,
    [`${figure.id}.tsv`]: data,
  };
}
