import * as Plot from '@observablehq/plot';
import { detectionChance, LARGEST_FILTERED, type Detection } from '../../model/detection.js';
import { summarise, SUMMARY_COLUMNS, type Summary } from '../../numeric/summary.js';
import { percent } from '../numbers.js';
import { band, dots } from '../plots/marks.js';
import { panel } from '../plots/panel.js';
import { FIGURE_WIDTH, PLAIN } from '../plots/theme.js';
import { caveat, dataOf, note, paragraph, type Figure, type Section } from '../section.js';
import type { Results } from '../types.js';
import { inRankWords } from '../rank-words.js';

type Row = Summary & { count: number };

const WORDS = {
  cell: {
    filter: 'drops small counts from each sample, as DADA2 and Deblur do',
    axis: 'True reads of a species in a sample',
    unit: 'count',
  },
  total: {
    filter: 'drops species with few reads in all, as pooled denoising and abundance filters do',
    axis: 'True reads of a species in all samples',
    unit: 'species',
  },
};

const NEARLY_ALWAYS = 0.9;

function curveRows(curves: readonly Detection[]): Row[] {
  return Array.from({ length: LARGEST_FILTERED + 1 }, (_, i) => ({
    count: i + 1,
    ...summarise(curves.map((curve) => detectionChance(curve, i + 1))),
  }));
}

function curveFigure(rows: readonly Row[], label: string): Figure {
  const points = rows.map((row) => {
    return { x: row.count, y: row.mean, low: row['q2.5'], high: row['q97.5'], style: PLAIN };
  });
  return {
    kind: 'figure',
    id: 'detection',
    title: 'The chance that reads reach the table',
    level: 'Shared by all samples',
    caption:
      'The posterior mean, with a 95% interval. The curve is learnt from how few small counts the ' +
      `table has, and is taken to be 100% above ${LARGEST_FILTERED} reads.`,
    drawing: panel({
      width: FIGURE_WIDTH,
      height: 170,
      x: { label, values: [1, rows.length], log: true },
      y: { label: 'Reported', values: [0, 1], percent: true },
      marks: [
        band(points, PLAIN.colour),
        Plot.line(points, { x: 'x', y: 'y', stroke: PLAIN.colour }),
        dots(points, { r: 2.4 }),
      ],
    }),
    data: dataOf(['count', ...SUMMARY_COLUMNS], rows),
  };
}

export function detectionSection({ run }: Results): Section | undefined {
  const curves = run.kept.flatMap(({ hyperparameters }) => hyperparameters.detection ?? []);
  if (curves.length === 0) return undefined;
  const { filter, axis, unit } = WORDS[curves[0].kind];
  const rows = curveRows(curves);
  const safe = rows.find(({ mean }) => mean >= NEARLY_ALWAYS)?.count ?? rows.length;
  const rise = safe > 1 ? `, and one of ${safe} reads ${percent(rows[safe - 1].mean)}` : '';
  const { detection: reason, model: ofPool } = run.settings.reasons ?? {};
  return {
    id: 'detection',
    title: 'Reads that the pipeline dropped',
    blocks: [
      paragraph(
        `The model allows for a pipeline that ${filter}. A ${unit} of one read is reported ` +
          `${percent(rows[0].mean)} of the time${rise}. Diversity and abundance include what was ` +
          'dropped; zeros and forecasts are about what the pipeline would report.',
      ),
      curveFigure(rows, inRankWords(axis, run.settings.speciesRank)),
      caveat(
        'Where the curve is low the table shows little or nothing. That part of every estimate ' +
          'rests on the model, which carries the pattern of the larger counts down to the small ' +
          'ones, and the intervals assume that the pattern holds.',
      ),
      note(
        `${reason ? `The filter was found from the counts. ${reason} ` : ''}` +
          `With --detection none the counts are taken as complete.${ofPool ? ` ${ofPool}` : ''}`,
      ),
    ],
  };
}
