import * as Plot from '@observablehq/plot';
import type { MoreSamplesRow, Prediction } from '../../forecast/types.js';
import { SUMMARY_COLUMNS } from '../../numeric/summary.js';
import type { View } from '../classes.js';
import { stacked } from '../plots/drawing.js';
import { legend } from '../plots/legend.js';
import { band, DASHES } from '../plots/marks.js';
import { panel } from '../plots/panel.js';
import { FIGURE_WIDTH, MUTED, STYLES } from '../plots/theme.js';
import { dataOf, type Figure } from '../section.js';
import { inRankWords } from '../rank-words.js';

export function moreSamplesFigure(
  { moreSamples, caveats }: Prediction,
  { unit, rank }: View,
): Figure | undefined {
  if (moreSamples.length === 0) return undefined;
  const ways = [
    { quantity: 'new_species', label: `More ${unit}s`, style: STYLES[0], look: 'line' },
    {
      quantity: 'new_species_chao2',
      label: `More ${unit}s, by Chao2`,
      style: STYLES[0],
      look: 'dashed',
    },
    {
      quantity: 'new_species_deeper',
      label: 'The same reads spent on depth',
      style: STYLES[1],
      look: 'line',
    },
  ] as const;
  const pointsOf = (quantity: MoreSamplesRow['quantity']) => [
    { x: 0, y: 0, low: 0, high: 0 },
    ...moreSamples
      .filter((row) => row.quantity === quantity)
      .map((row) => ({ x: row.samples, y: row.mean, low: row['q2.5'], high: row['q97.5'] })),
  ];
  const curves = ways.map((way) => ({ ...way, points: pointsOf(way.quantity) }));
  const all = curves.flatMap(({ points }) => points);
  const counts = { whole: true, limits: [0, Infinity] } as const;
  const plot = panel({
    width: FIGURE_WIDTH,
    height: 240,
    x: {
      label: `Added reads, in ${unit}s of the present depth`,
      values: all.map(({ x }) => x),
      ...counts,
    },
    y: {
      label: inRankWords('New species', rank),
      values: all.map(({ y, high }) => high || y),
      ...counts,
    },
    marks: curves.map(({ points, style, look }) => [
      look === 'line' ? band(points, style.colour) : null,
      Plot.line(points, {
        x: 'x',
        y: 'y',
        stroke: style.colour,
        strokeDasharray: look === 'line' ? undefined : DASHES,
      }),
    ]),
  });
  const keys = legend([...ways, { label: '95% interval', look: 'band', style: MUTED }]);
  const rows = moreSamples.map((row) => ({ ...row, caveat: caveats.join(' ') }));
  return {
    kind: 'figure',
    id: 'more-samples',
    title: `More ${unit}s, or deeper?`,
    level: 'Whole study',
    caption:
      `Species new to the study if the same reads go to further ${unit}s like the present ones, or to ` +
      `sequencing the present ones deeper. Chao2 extrapolates from the species found in one and in two ${unit}s.`,
    caveats,
    drawing: stacked([keys, plot], 5),
    data: dataOf(['samples', 'quantity', ...SUMMARY_COLUMNS, 'caveat'], rows),
  };
}
