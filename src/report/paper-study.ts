// The figures of the paper's real-data study.
import * as Plot from '@observablehq/plot';
import { sideBySideLines } from '../evaluation/files.js';
import { contrastsOf, type Paired, type PaperStudy } from '../evaluation/paper-study.js';
import { SUMMARY_COLUMNS } from '../numeric/summary.js';
import { figureFiles } from './figure.js';
import { extent } from './plots/axis.js';
import { grid, sideBySide, stacked, type Drawing } from './plots/drawing.js';
import { frequencyPanel } from './plots/frequencies.js';
import { intervalPlot, OBSERVED_KEY } from './plots/intervals.js';
import { legend, type Key } from './plots/legend.js';
import { DASHES, dots } from './plots/marks.js';
import { panel } from './plots/panel.js';
import { FIGURE_WIDTH, QUIET, STYLES } from './plots/theme.js';
import { dataOf, type Data, type Figure } from './section.js';

const MODELS = [
  { model: 'gg', label: 'GG', style: STYLES[0] },
  { model: 'gamma', label: 'Gamma', style: STYLES[1] },
] as const;

const MOST_NAMED_GROUPS = 32;
const MOST_PANELS = 12;
const COLUMNS = 3;
/** More pairs than this are thinned in the picture, and all kept in its data. */
const MOST_DOTS = 3000;

function modelKeys(look: Key['look'], what: string): Key[] {
  return MODELS.map(({ label, style }) => ({ label: `${label}, ${what}`, look, style }));
}

function figure(id: string, title: string, drawing: Drawing, data: Data): Figure {
  return { kind: 'figure', id, title, level: '', caption: '', drawing, data };
}

function spread<T>(items: readonly T[], most: number): T[] {
  const size = Math.min(most, items.length);
  return Array.from({ length: size }, (_, i) => items[Math.floor((i * items.length) / size)]);
}

function byModel(rows: readonly Paired[], measure?: string) {
  return rows.flatMap(({ group, other, ...row }) =>
    MODELS.map(({ model }) => ({ ...row[model], group, other, model, measure })),
  );
}

/** Means under one model against the other's, with the line of equality. */
function versus(rows: readonly Paired[], label: string, width: number): Drawing {
  const values = extent(rows.flatMap(({ gg, gamma }) => [gg.mean, gamma.mean]));
  const points = spread(rows, MOST_DOTS).map(({ gg, gamma, group, other }) => ({
    x: gg.mean,
    y: gamma.mean,
    style: STYLES[2],
    title: other === undefined ? group : `${group} and ${other}`,
  }));
  const diagonal = values.map((value) => [value, value]);
  return panel({
    width,
    height: 270,
    x: { label: `${label} under GG`, values },
    y: { label: `${label} under gamma`, values },
    marks: [
      Plot.line(diagonal, { stroke: QUIET, strokeWidth: 1, strokeDasharray: DASHES }),
      dots(points, { fillOpacity: 0.7 }),
    ],
  });
}

function groupFigure(id: string, label: string, rows: readonly Paired[]): Figure {
  const observed = rows.some(({ gg }) => 'observed' in gg) ? [OBSERVED_KEY] : [];
  const named = () =>
    intervalPlot(
      rows.flatMap(({ group }) =>
        MODELS.map(({ label, style }) => ({ label: `${group}, ${label}`, style })),
      ),
      [{ axis: { label }, estimates: rows.flatMap(({ gg, gamma }) => [gg, gamma]) }],
    );
  const drawing =
    rows.length > MOST_NAMED_GROUPS
      ? versus(rows, label, FIGURE_WIDTH / 2)
      : stacked([
          legend([...modelKeys('interval', 'mean and 95% interval'), ...observed]),
          named(),
        ]);
  return figure(id, label, drawing, dataOf(['group', 'model', ...SUMMARY_COLUMNS], byModel(rows)));
}

function likelihoodFigure(study: PaperStudy): Figure {
  const label = 'Held-out log-likelihood';
  const scores = MODELS.map(({ model }) => study[model].evaluation.logLikelihood);
  const estimates = scores.map((score) => ({ ...score, members: score.values }));
  const axis = { label: `${label} of each posterior draw, with the mean` };
  const rows = MODELS.flatMap(({ model }, i) =>
    scores[i].values.map((value) => ({ model, log_likelihood: value })),
  );
  const drawing = intervalPlot(MODELS, [{ axis, estimates }], { rowHeight: 48 });
  return figure('held-out-likelihood', label, drawing, dataOf(['model', 'log_likelihood'], rows));
}

function frequencyFigure(study: PaperStudy, groups: readonly string[]): Figure {
  const panels = spread(groups, MOST_PANELS).map((group) => {
    const series = MODELS.map(({ model, style }) => ({
      rows: study[model].evaluation.frequencies.filter((row) => row.group === group),
      style,
    }));
    return frequencyPanel({ title: group, series, width: FIGURE_WIDTH / COLUMNS });
  });
  const keys = legend([
    { label: 'Test counts', look: 'observed' },
    ...modelKeys('band', 'simulated, 95% interval'),
  ]);
  const rows = MODELS.flatMap(({ model }) =>
    study[model].evaluation.frequencies.map((row) => ({ ...row, model })),
  );
  const data = dataOf(['model', 'group', 'from', 'to', 'observed', ...SUMMARY_COLUMNS], rows);
  return figure(
    'frequencies',
    'Frequencies of frequencies',
    stacked([keys, grid(panels, COLUMNS)]),
    data,
  );
}

function distanceFigure(onRates: Paired[], onProportions: Paired[]): Figure {
  const drawing = stacked([
    legend([
      { label: 'A pair of groups', style: STYLES[2] },
      { label: 'Equal under both models', look: 'dashed' },
    ]),
    sideBySide([
      versus(onRates, 'Bray-Curtis on rates', FIGURE_WIDTH / 2),
      versus(onProportions, 'Bray-Curtis on proportions', FIGURE_WIDTH / 2),
    ]),
  ]);
  const rows = [...byModel(onRates, 'bray_curtis_rates'), ...byModel(onProportions, 'bray_curtis')];
  const data = dataOf(['group', 'other', 'measure', 'model', ...SUMMARY_COLUMNS], rows);
  return figure('bray-curtis-pairs', 'Bray-Curtis distances', drawing, data);
}

/** Every figure as SVG with its data, and the scores of both models. */
export function paperStudyFiles(study: PaperStudy): Record<string, string> {
  const { ks, entropy, brayCurtisRates, brayCurtis } = contrastsOf(study);
  const figures = [
    likelihoodFigure(study),
    frequencyFigure(
      study,
      ks.map(({ group }) => group),
    ),
    groupFigure('ks', 'KS statistic', ks),
    groupFigure('entropy', 'Shannon entropy', entropy),
    ...(brayCurtis.length > 0 ? [distanceFigure(brayCurtisRates, brayCurtis)] : []),
  ];
  const scores = sideBySideLines(MODELS.map(({ model }) => [model, study[model].evaluation]));
  return Object.assign({ 'evaluations.tsv': [...scores].join('') }, ...figures.map(figureFiles));
}
