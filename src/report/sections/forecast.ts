import type { CurveRow, ForecastRow, Prediction, Quantity } from '../../forecast/types.js';
import { SUMMARY_COLUMNS } from '../../numeric/summary.js';
import { filterOf } from '../../posterior/depth/filter.js';
import { lacksSingletons } from '../../table/singletons.js';
import { counted } from '../../common/wording.js';
import { nameCells } from '../cells.js';
import { capitalised, type View } from '../classes.js';
import { estimate, estimateInWords, fixed, percent } from '../numbers.js';
import { accumulationPanel, MOST_BANDS } from '../plots/accumulation.js';
import { sideBySide, stacked } from '../plots/drawing.js';
import { legend } from '../plots/legend.js';
import { FIGURE_WIDTH, MUTED, NEUTRAL } from '../plots/theme.js';
import {
  caveat,
  dataOf,
  note,
  paragraph,
  type Figure,
  type Finding,
  type Section,
  type Table,
} from '../section.js';
import type { Results } from '../types.js';
import { singletonMisfit } from './check.js';
import { moreSamplesFigure } from './more-samples.js';
import { inRankWords } from '../rank-words.js';

const WHOLE_STUDY = 'Whole study';

export function moreSequencing(effort: number): string {
  return effort === 1
    ? 'doubling the reads'
    : `adding ${effort.toLocaleString('en-US', { maximumSignificantDigits: 6 })} times the present reads`;
}

function forecastOf({ forecasts }: Prediction, group: string, quantity: Quantity) {
  return forecasts.find((row) => row.group === group && row.quantity === quantity);
}

const backtestNotes = ({ notes }: Prediction) => notes.filter((text) => text.includes('backtest'));

function finding(prediction: Prediction, row: ForecastRow): Finding {
  const { richness, caveats } = prediction;
  const amount = row.mean < 0.5 ? 'hardly any' : `about ${fixed(Number(row.mean.toPrecision(2)))}`;
  if (prediction.failedBacktest) {
    return {
      headline: 'The forecast of new species failed its backtest on this table.',
      detail: `The table has ${fixed(richness.observed)} species. Do not quote the forecasts of further ones.`,
      caveats,
    };
  }
  return {
    headline: `${capitalised(moreSequencing(row.effort))} would show ${amount} new species, by the model.`,
    detail:
      `The forecast for the whole study is ${estimateInWords(row, 0)}, on top of the ` +
      `${fixed(richness.observed)} seen. ${[richness.statement, ...backtestNotes(prediction)].join(' ')}`,
    caveats,
  };
}

function curvesFigure({ curves, caveats }: Prediction, view: View): Figure {
  const byGroup = new Map<string, CurveRow[]>();
  for (const row of curves) byGroup.set(row.group, [...(byGroup.get(row.group) ?? []), row]);
  const whole = [{ name: WHOLE_STUDY, rows: byGroup.get('') ?? [], style: NEUTRAL }];
  const each = view.members.map(({ name, style }) => ({
    name,
    style,
    rows: byGroup.get(name) ?? [],
  }));
  const label = inRankWords('Species', view.rank);
  const panels =
    each.length === 1
      ? accumulationPanel(WHOLE_STUDY, whole, FIGURE_WIDTH, label)
      : sideBySide([
          accumulationPanel(WHOLE_STUDY, whole, 0.44 * FIGURE_WIDTH, label),
          accumulationPanel(`Each ${view.unit}`, each, 0.56 * FIGURE_WIDTH, label),
        ]);
  const keys = legend([
    { label: 'Subsampled', look: 'line' },
    { label: 'The table' },
    { label: 'Forecast', look: 'dashed' },
    { label: '95% interval', look: 'band', style: MUTED },
  ]);
  const caution = caveats.join(' ');
  const rows = curves.map((row) => ({ ...row, caveat: row.part === 'forecast' ? caution : '' }));
  const bands =
    each.length > MOST_BANDS ? ` The intervals of single ${view.unit}s are in the data.` : '';
  return {
    kind: 'figure',
    id: 'accumulation',
    title: 'Species accumulation',
    level: `${WHOLE_STUDY}; ${view.level.toLowerCase()}`,
    caption: `Left of a dot, the species in a random part of the reads. Right of it, the model’s forecast for deeper sequencing of the same samples.${bands}`,
    caveats,
    drawing: stacked([legend(view.keys), keys, panels], 5),
    data: dataOf(['group', 'depth', 'reads', 'part', ...SUMMARY_COLUMNS, 'caveat'], rows),
  };
}

function forecastTable(prediction: Prediction, view: View, effort: number): Table {
  const gain = (group: string) => forecastOf(prediction, group, 'new_species')?.mean ?? 0;
  const gains = view.members.map(({ name }) => ({ name, gain: gain(name) }));
  const groups = ['', ...gains.sort((a, b) => b.gain - a.gain).map(({ name }) => name)];
  const names = nameCells(groups.map((group) => group || WHOLE_STUDY));
  const cells = (group: string) => {
    const counts = (['new_species', 'new_to_group'] as const).map((quantity) => {
      const row = forecastOf(prediction, group, quantity);
      return row ? estimate(row, 0) : '';
    });
    const coverage = forecastOf(prediction, group, 'coverage');
    return [...counts, coverage ? percent(coverage.mean, 2) : ''];
  };
  const shown: Quantity[] = ['new_species', 'new_to_group', 'coverage'];
  const rows = prediction.forecasts
    .filter(({ quantity }) => shown.includes(quantity))
    .map((row) => ({ ...row, caveat: prediction.caveats.join(' ') }));
  return {
    kind: 'table',
    id: 'forecast',
    title: `What ${moreSequencing(effort)} would show (95% intervals)`,
    level: `${WHOLE_STUDY}; ${view.level.toLowerCase()}`,
    header: [
      capitalised(view.unit),
      'Species new to the study',
      'New here, known elsewhere',
      'Coverage then',
    ],
    textColumns: 1,
    limit: 13,
    rows: groups.map((group, i) => [names[i], ...cells(group)]),
    data: dataOf(['group', 'quantity', 'effort', ...SUMMARY_COLUMNS, 'caveat'], rows),
  };
}

/** The report has checked the model, and so may know of one more reason for distrust. */
function withMisfit({ run, prediction, frequencies }: Results): Prediction | undefined {
  const filtered = filterOf(run.kept) !== undefined || lacksSingletons(run.study.table);
  const misfit = frequencies && !filtered && singletonMisfit(frequencies);
  if (!prediction || !misfit) return prediction;
  const text =
    `The model expects ${misfit} singletons than the table has, so its forecasts of new species ` +
    `may be too ${misfit === 'more' ? 'high' : 'low'}.`;
  return { ...prediction, caveats: [...prediction.caveats, text] };
}

export function forecastSection(results: Results, view: View): Section | undefined {
  const prediction = withMisfit(results);
  const whole = prediction && forecastOf(prediction, '', 'new_species');
  if (!prediction || !whole) return undefined;
  const moreSamples = moreSamplesFigure(prediction, view);
  const filter = filterOf(results.run.kept)
    ? 'It counts what the pipeline would report, by the learnt curve of detection. '
    : '';
  return {
    id: 'forecast',
    title: 'Unseen species',
    findings: [finding(prediction, whole)],
    blocks: [
      paragraph(
        'A forecast extends the pattern of the rarest counts, so it depends on the model more than ' +
          `any other figure here. ${filter}${backtestNotes(prediction).join(' ')}`,
      ),
      curvesFigure(prediction, view),
      forecastTable(prediction, view, whole.effort),
      ...(moreSamples ? [moreSamples] : []),
      paragraph(prediction.richness.statement),
      ...prediction.caveats.map(caveat),
      note(
        `The forecasts rest on ${counted(prediction.draws, 'posterior draw')}. The rows start with the largest gain. ` +
          'One new species may turn up in several rows, so they do not add up to the whole study.',
      ),
    ],
  };
}
