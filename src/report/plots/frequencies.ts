import * as Plot from '@observablehq/plot';
import type { FrequencyRow } from '../../evaluation/types.js';
import type { Drawing } from './drawing.js';
import { band, observedDots } from './marks.js';
import { panel } from './panel.js';
import { INK, type Style } from './theme.js';
import type { SpeciesRank } from '../../table/taxa/names.js';
import { inRankWords } from '../rank-words.js';

export interface FrequencyOptions {
  title: string;
  /** One for each model. The observed values are those of the first. */
  series: readonly { rows: readonly FrequencyRow[]; style: Style }[];
  width: number;
  height?: number;
  rank?: SpeciesRank;
}

/** A log axis has no zero, so that is drawn at half a species. */
const NONE = 0.5;

/** Bins widen with the count, so each is divided by its width. */
function perCount(row: FrequencyRow) {
  const width = row.to - row.from + 1;
  const [mean, low, high, y] = [row.mean, row['q2.5'], row['q97.5'], row.observed].map(
    (species) => Math.max(species, NONE) / width,
  );
  return { x: Math.sqrt(row.from * row.to), y, mean, low, high, empty: row.observed === 0 };
}

/** Frequencies of frequencies on log axes. A bin with no species is a cross. */
export function frequencyPanel({
  title,
  series,
  width,
  height = 150,
  rank,
}: FrequencyOptions): Drawing {
  const models = series.map(({ rows, style }) => ({ bins: rows.map(perCount), style }));
  const all = models.flatMap(({ bins }) => bins);
  const filled = models[0].bins.filter(({ empty }) => !empty);
  const unfilled = models[0].bins.filter(({ empty }) => empty);
  const heights = all.flatMap(({ y, low, high }) => [y, low, high]);
  return panel({
    title,
    width,
    height,
    x: { label: inRankWords('Reads of a species', rank), values: all.map(({ x }) => x), log: true },
    y: { label: inRankWords('Species per count', rank), values: heights, log: true },
    marks: [
      models.map(({ bins, style }) => [
        band(bins, style.colour),
        Plot.line(bins, { x: 'x', y: 'mean', stroke: style.colour }),
      ]),
      observedDots(filled, 2.6),
      Plot.dot(unfilled, { x: 'x', y: 'y', symbol: 'times', r: 2.6, stroke: INK, strokeWidth: 1 }),
    ],
  });
}
