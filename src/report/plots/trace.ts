import * as Plot from '@observablehq/plot';
import { toSvg, type Drawing } from './drawing.js';
import { band, type BandPoint } from './marks.js';
import { panel } from './panel.js';
import { GREY, FEW_CLASSES, STYLES } from './theme.js';

export interface Trace {
  /** The label of the y axis. */
  name: string;
  title?: string;
  chains: readonly ArrayLike<number>[];
  /** The iteration of each value. By default the values are draws, counted from 1. */
  iterations?: ArrayLike<number>;
  /** The label of the x axis. */
  unit?: string;
  /** The spread of more chains than are drawn. */
  spread?: readonly BandPoint[];
}

/** One line for each chain, as far as there are colours. */
export function tracePanel(
  trace: Trace,
  size: { width: number; height: number; left?: number },
): Drawing {
  const { name, title, iterations, spread = [] } = trace;
  const lines = trace.chains
    .slice(0, FEW_CLASSES)
    .map((chain) => Array.from(chain, (y, i) => [iterations?.[i] ?? i + 1, y]));
  const points = lines.flat();
  const ends = spread.flatMap(({ low, high }) => [low, high]);
  const look = { strokeWidth: 0.8, strokeOpacity: 0.85 };
  return panel({
    ...size,
    title,
    x: {
      label: trace.unit ?? 'Iteration',
      values: points.map(([x]) => x),
      whole: true,
      limits: [0, Infinity],
    },
    y: { label: name, values: [...points.map(([, y]) => y), ...ends] },
    marks: [
      band(spread, GREY),
      lines.map((line, c) =>
        line.length === 1
          ? Plot.dot(line, { fill: STYLES[c].colour })
          : Plot.line(line, { ...look, stroke: STYLES[c].colour }),
      ),
    ],
  });
}

/** A trace plot for a live page. */
export function tracePlot(
  trace: Trace,
  { document, width, height = 110 }: { document: Document; width: number; height?: number },
): SVGSVGElement {
  return toSvg(tracePanel(trace, { width, height }), document, `Trace of ${trace.name}`);
}
