// Figures are laid out without a browser, so the width of text is estimated.
import { printable } from '../../common/wording.js';
import { FONT_SIZE } from './theme.js';

/** Advances in ems, rounded up from DejaVu Sans, the widest font that a system falls back on. */
const ADVANCES: [RegExp, number][] = [
  [/[ijlIJ.,' ]/, 0.32],
  [/[ftr:;!|/\\()[\]-]/, 0.41],
  [/[a-ln-vx-z\d_"?$*{}`EFLPSTY]/, 0.64],
  [/[A-LN-VXZ]/, 0.78],
  [/[w&#+<=>^~−\u00a0-\u03ff]/, 0.85],
  [/[ -\u2bff]/, 1.1],
];
const WIDEST = 1.3;
const BOLD = 1.15;

function advance(character: string): number {
  return ADVANCES.find(([pattern]) => pattern.test(character))?.[1] ?? WIDEST;
}

export function textWidth(text: string, bold = false): number {
  let ems = 0;
  for (const character of text) ems += advance(character);
  return ems * FONT_SIZE * (bold ? BOLD : 1);
}

export function widest(texts: readonly string[], bold = false): number {
  return texts.reduce((most, text) => Math.max(most, textWidth(text, bold)), 0);
}

/** As many of the characters, from the first on, as fit. */
function leading(characters: string[], width: number, bold: boolean): string[] {
  let used = 0;
  const end = characters.findIndex((character) => (used += textWidth(character, bold)) > width);
  return end < 0 ? characters : characters.slice(0, end);
}

/** Printable text that fits, cut in the middle, since names mostly differ at their ends. */
export function shorten(name: string, width: number, bold = false): string {
  const text = printable(name);
  if (textWidth(text, bold) <= width) return text;
  const half = (width - textWidth('…', bold)) / 2;
  const head = leading([...text], half, bold);
  const tail = leading([...text].reverse(), half, bold).reverse();
  return `${head.join('')}…${tail.join('')}`;
}

/** The length of what all names begin with, up to the start of a word if there is one. */
function sharedStart(names: readonly string[]): number {
  const [first] = names;
  let length = 0;
  while (length < first.length && names.every((name) => name[length] === first[length])) length++;
  return first.slice(0, length).search(/[\p{L}\p{N}\p{Cs}]{0,8}$/u);
}

/** Shortens names so that they fit, and different names stay different. */
export function shortenAll(names: readonly string[], width: number, bold = false): string[] {
  const distinct = [...new Set(names)];
  const attempts = [
    (name: string) => shorten(name, width, bold),
    (name: string, _: number, start: number) => shorten(`…${name.slice(start)}`, width, bold),
    (name: string, index: number) => {
      const number = ` [${index + 1}]`;
      return shorten(name, width - textWidth(number, bold), bold) + number;
    },
  ];
  const start = distinct.length > 1 ? sharedStart(distinct) : 0;
  let labels: string[] = [];
  for (const attempt of attempts) {
    labels = distinct.map((name, index) => attempt(name, index, start));
    if (new Set(labels).size === labels.length) break;
  }
  const labelOf = new Map(distinct.map((name, index) => [name, labels[index]]));
  return names.map((name) => labelOf.get(name) ?? name);
}

/** Breaks text into lines that fit. */
export function wrap(text: string, width: number, bold = false): string[] {
  const lines: string[] = [];
  for (const word of text.split(' ').map((long) => shorten(long, width, bold))) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length > 0 && textWidth(longer, bold) <= width) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return lines;
}
