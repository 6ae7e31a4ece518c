import * as Plot from '@observablehq/plot';
import { MAX_RHAT, MIN_ESS } from '../../diagnostics/targets.js';
import { isGood, type Diagnostics } from '../../diagnostics/verdict.js';
import { SUMMARY_COLUMNS } from '../../numeric/summary.js';
import { drawsPerChain } from '../../store/tables.js';
import type { Run } from '../../run/types.js';
import { describeDiagnostics } from '../../fit/assess.js';
import { counted } from '../../common/wording.js';
import { nameCells } from '../cells.js';
import { fixed, significant } from '../numbers.js';
import { sideBySide, stacked } from '../plots/drawing.js';
import { legend } from '../plots/legend.js';
import { dots, reference } from '../plots/marks.js';
import { panel } from '../plots/panel.js';
import { FIGURE_WIDTH, GREY, PLAIN, STYLES, type Style } from '../plots/theme.js';
import {
  dataOf,
  note,
  paragraph,
  type Figure,
  type Finding,
  type Section,
  type Table,
} from '../section.js';
import type { Results } from '../types.js';
import { byConcern, tracesFigure } from './traces.js';

const MISSED: Style = { colour: STYLES[5].colour, shape: 'triangle' };
const HEIGHT = 170;
const PARAMETERS_LISTED = 10;
const DIAGNOSTICS = ['rhat', 'ess_bulk', 'ess_tail'] as const;

const essOf = ({ ess_bulk, ess_tail }: Diagnostics) => Math.min(ess_bulk, ess_tail);
const styleOf = (row: Diagnostics) => (isGood(row) ? PLAIN : MISSED);

function finding({ run, questions }: Results): Finding {
  // Without a command the report is the app's or a script's.
  const cure = questions.command ? ' `phibp resume` samples on.' : ' Run it again with more draws.';
  const length = `${counted(run.settings.chains, 'chain')} of ${counted(drawsPerChain(run), 'draw')}`;
  return {
    headline: run.converged
      ? 'The sampler converged.'
      : 'The sampler has not converged, so every figure here is rough.',
    detail:
      `${length}: ${describeDiagnostics(run.summary)}.` +
      (run.converged || !run.ending ? '' : cure),
  };
}

function parametersPanel({ summary }: Run) {
  const points = summary.map((row) => {
    return { x: essOf(row), y: row.rhat, style: styleOf(row), title: row.parameter };
  });
  return panel({
    title: 'Every parameter',
    width: 0.56 * FIGURE_WIDTH,
    height: HEIGHT,
    x: {
      label: 'Effective sample size',
      values: [0, MIN_ESS, ...points.map(({ x }) => x)],
      limits: [0, Infinity],
    },
    y: { label: 'R-hat', values: [1, MAX_RHAT, ...points.map(({ y }) => y)] },
    marks: [
      reference('x', MIN_ESS),
      reference('y', MAX_RHAT),
      dots(points, { r: points.length > 200 ? 1.8 : 3, fillOpacity: 0.7 }),
    ],
  });
}

function historyPanel({ history }: Run) {
  const points = history.map((row) => ({ x: row.draws, y: row.rhat, style: styleOf(row) }));
  return panel({
    title: 'As the chains grew',
    width: 0.44 * FIGURE_WIDTH,
    height: HEIGHT,
    x: { label: 'Draws per chain', values: points.map(({ x }) => x), log: true },
    y: { label: 'Largest R-hat', values: [1, MAX_RHAT, ...points.map(({ y }) => y)] },
    marks: [
      reference('y', MAX_RHAT),
      Plot.line(points, { x: 'x', y: 'y', stroke: GREY }),
      dots(points),
    ],
  });
}

function diagnosticsFigure(run: Run): Figure {
  const draws = drawsPerChain(run);
  const rows = [
    ...run.summary.map((row) => ({ ...row, draws })),
    ...run.history.map((row) => ({ ...row, parameter: 'worst' })),
  ];
  const keys = legend([
    { label: 'Meets the targets', style: PLAIN },
    { label: 'Misses one', style: MISSED },
    { label: 'Target', look: 'dashed' },
  ]);
  return {
    kind: 'figure',
    id: 'r-hat',
    title: 'R-hat and effective sample size',
    level: 'Model parameters',
    caption: 'The effective sample size is the smaller of those for the bulk and for the tails.',
    drawing: stacked([keys, sideBySide([parametersPanel(run), historyPanel(run)])]),
    data: dataOf(['parameter', 'draws', ...DIAGNOSTICS], rows),
  };
}

function parameterTable({ summary }: Run): Table {
  const listed = byConcern(summary).slice(0, PARAMETERS_LISTED);
  const names = nameCells(
    listed.map(({ parameter }) => parameter),
    130,
  );
  const groups = nameCells(
    listed.map(({ group }) => group),
    150,
  );
  const nested = summary[0].rhat_nested === undefined ? [] : (['rhat_nested'] as const);
  return {
    kind: 'table',
    id: 'parameters',
    title:
      listed.length === summary.length
        ? 'The parameters'
        : `Of ${fixed(summary.length)} parameters, the study’s own and the worst mixed`,
    header: [
      'Parameter',
      'Group',
      'Median',
      '95% interval',
      'R-hat',
      ...nested.map(() => 'Nested'),
      'ESS',
    ],
    textColumns: 2,
    rows: listed.map((row, i) => [
      names[i],
      groups[i],
      significant(row.q50),
      `${significant(row['q2.5'])} to ${significant(row['q97.5'])}`,
      // Rounded so that a miss never reads as a pass.
      ...(['rhat', ...nested] as const).map((key) =>
        fixed(Math.ceil(1000 * (row[key] ?? NaN)) / 1000, 3),
      ),
      fixed(Math.floor(essOf(row))),
    ]),
    data: dataOf(
      ['parameter', 'group', ...SUMMARY_COLUMNS, 'mcse', ...DIAGNOSTICS, ...nested],
      summary,
    ),
  };
}

export function convergenceSection(results: Results): Section {
  const { run } = results;
  return {
    id: 'convergence',
    title: 'Did the sampler converge?',
    findings: [finding(results)],
    warnings: run.warnings,
    blocks: [
      paragraph(
        'Chains that start far apart should end up telling the same story. R-hat measures their ' +
          `disagreement and should be at most ${MAX_RHAT}. The effective sample size (ESS) is the ` +
          `number of independent draws that they are worth, and should be at least ${MIN_ESS}.`,
      ),
      tracesFigure(run),
      diagnosticsFigure(run),
      parameterTable(run),
      note(
        'In each group, alpha sets how many species have only a few reads, theta how many species ' +
          'there are, and zeta how far the commonest can dominate. alpha0 and theta0 do the same for the whole study.',
      ),
    ],
  };
}
