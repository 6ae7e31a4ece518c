// Stacked bars of shares, side by side in blocks.
import { labels, overlay, stacked, type Drawing, type Label } from './drawing.js';
import { legend } from './legend.js';
import { boxes, type Box } from './shading.js';
import { shortenAll, textWidth, widest } from './text.js';
import { FIGURE_WIDTH, LINE_HEIGHT, QUIET, TAXON_COLOURS, REST_COLOUR } from './theme.js';

export interface Bar {
  name: string;
  /** One for each named taxon. The rest fills the bar. */
  shares: number[];
}

export interface BarBlock {
  name: string;
  bars: Bar[];
}

const [LEFT, TOP, HEIGHT] = [56, 8, 260];
const WIDEST_BAR = 64;
const LABEL_WIDTH = 130;
const BLOCK_GAP = 5;
const LEAST_PARTED_BAR = 6;

/** Names under their places: level if they fit, else upright, and left out where they would touch. */
function namesBelow(entries: { name: string; x: number; room: number }[], y: number, bold = false) {
  const shown = entries.filter(({ name, room }) => name !== '' && room >= LINE_HEIGHT - 4);
  const isLevel = shown.every(({ name, room }) => textWidth(name, bold) <= room - 4);
  const texts = shortenAll(
    shown.map(({ name }) => name),
    isLevel ? FIGURE_WIDTH : LABEL_WIDTH,
    bold,
  );
  const placed = shown.map(({ name, x }, i): Label => {
    const label = { text: texts[i], full: name, x, bold };
    return isLevel
      ? { ...label, y: y + 6, anchor: 'middle' }
      : { ...label, y, anchor: 'end', upright: true };
  });
  const height = isLevel ? LINE_HEIGHT : widest(texts) * (bold ? 1.1 : 1) + 6;
  return { placed, height: shown.length === 0 ? 0 : height };
}

function segments({ shares }: Bar, x: number, width: number): Box[] {
  let filled = 0;
  const named = shares.map((share, t) => {
    const y = TOP + HEIGHT * (1 - (filled += share));
    return { x, y, width, height: HEIGHT * share, fill: TAXON_COLOURS[t] };
  });
  return [
    ...named,
    { x, y: TOP, width, height: HEIGHT * Math.max(0, 1 - filled), fill: REST_COLOUR },
  ];
}

/** `rest` names what the taxa leave, if they leave anything. */
export function compositionPlot(
  blocks: BarBlock[],
  taxa: string[],
  axis: string,
  rest?: string,
): Drawing {
  const count = blocks.reduce((sum, { bars }) => sum + bars.length, 0);
  const gap = Math.min(BLOCK_GAP, 100 / blocks.length);
  const step = Math.min(WIDEST_BAR, (FIGURE_WIDTH - LEFT - gap * blocks.length) / count);
  const width = step < LEAST_PARTED_BAR ? step : 0.88 * step;
  let right = LEFT;
  const placed = blocks.map(({ name, bars }) => {
    const left = right;
    right += step * bars.length + gap;
    const own = bars.map((bar, i) => ({ ...bar, x: left + (i + 0.5) * step, room: step }));
    return { name, bars: own, x: (left + right - gap) / 2, room: right - left };
  });
  const bars = placed.flatMap((block) => block.bars);
  const barNames = namesBelow(bars, TOP + HEIGHT + 5);
  const blockNames = namesBelow(placed, TOP + HEIGHT + 5 + barNames.height, true);
  const bottom = TOP + HEIGHT + barNames.height + blockNames.height + 13;
  const texts: Label[] = [
    ...[0, 25, 50, 75, 100].map((value): Label => {
      const y = TOP + HEIGHT * (1 - value / 100);
      return { text: `${value}%`, x: LEFT - 5, y, anchor: 'end', colour: QUIET };
    }),
    { text: 'Estimated share', x: 9, y: TOP + HEIGHT / 2, anchor: 'middle', upright: true },
    {
      text: axis,
      x: Math.max((LEFT + right) / 2, textWidth(axis) / 2),
      y: bottom,
      anchor: 'middle',
    },
    ...barNames.placed,
    ...blockNames.placed,
  ];
  const key = (label: string, colour: string) => ({
    label,
    style: { colour, shape: 'square' as const },
  });
  return stacked([
    legend([
      ...taxa.map((taxon, t) => key(taxon, TAXON_COLOURS[t])),
      ...(rest ? [key(rest, REST_COLOUR)] : []),
    ]),
    overlay([
      [boxes(bars.flatMap((bar) => segments(bar, bar.x - width / 2, width))), 0, 0],
      [labels(FIGURE_WIDTH, bottom + LINE_HEIGHT / 2, texts), 0, 0],
    ]),
  ]);
}
