// The blocks for a formula: its tests, its coefficients, and diversity along each number.
import { COEFFICIENT_COLUMNS, TERM_COLUMNS } from '../../comparison/files.js';
import type { TermTests, Trend } from '../../comparison/types.js';
import { measureName, pNumber } from '../../comparison/wording.js';
import type { Diversity } from '../../posterior/types.js';
import { nameCells } from '../cells.js';
import { capitalised, type View } from '../classes.js';
import { fixed, significant } from '../numbers.js';
import { sideBySide, stacked } from '../plots/drawing.js';
import { legend } from '../plots/legend.js';
import { FIGURE_WIDTH, MUTED } from '../plots/theme.js';
import { trendPanel } from '../plots/trend.js';
import { dataOf, note, paragraph, type Block, type Figure, type Table } from '../section.js';
import { MEASURE_AXES, measureRows } from './alpha.js';

const DRAWN = ['shannon', 'inverse_simpson'] as const;
const MOST_ROWS = 48;

/** Simpson's index and the Hill numbers say much the same as these, and are in the data. */
const isShown = ({ measure }: { measure: string }) => !/^(hill_|simpson)/.test(measure);

function testsTable({ rows: all, terms, formula }: TermTests): Table {
  const rows = terms.flatMap(({ label }) =>
    all.filter((row) => row.term === label && isShown(row)),
  );
  const hasAcross = rows.some((row) => row.p_across_subjects !== undefined);
  const names = nameCells(
    rows.map(({ term }) => term),
    170,
  );
  return {
    kind: 'table',
    id: 'comparison-terms',
    title: `Tests of ${formula}`,
    header: [
      ...['Term', 'Measure', 'df', 'F', 'R²', 'p'],
      ...(hasAcross ? ['p across subjects'] : []),
      'p of plain values',
    ],
    textColumns: 2,
    limit: MOST_ROWS,
    rows: rows.map((row, i) => [
      names[i],
      capitalised(measureName(row.measure)),
      ...[fixed(row.df), fixed(row.statistic, 2), fixed(row.r_squared, 3), pNumber(row.p_value)],
      ...(hasAcross
        ? [row.p_across_subjects === undefined ? '' : pNumber(row.p_across_subjects)]
        : []),
      pNumber(row.observed_p_value),
    ]),
    data: dataOf(TERM_COLUMNS, all),
  };
}

function coefficientsTable({ coefficients }: TermTests): Table {
  const [first, ...others] = DRAWN.map((name) => coefficients.filter((c) => c.measure === name));
  const names = nameCells(
    first.map(({ coefficient }) => coefficient),
    240,
  );
  const cell = (row: (typeof first)[number]) =>
    `${significant(row.mean)} (${significant(row['q2.5'])}\u00a0to\u00a0${significant(row['q97.5'])})`;
  return {
    kind: 'table',
    id: 'comparison-coefficients',
    title: 'Coefficients, with 95% intervals',
    header: ['Coefficient', ...DRAWN.map((measure) => capitalised(measureName(measure)))],
    textColumns: 1,
    limit: MOST_ROWS,
    rows: names.map((name, i) => [name, ...[first, ...others].map((rows) => cell(rows[i]))]),
    data: dataOf(COEFFICIENT_COLUMNS, coefficients),
  };
}

function trendFigure(trend: Trend, tests: TermTests, diversity: Diversity, view: View): Figure {
  const memberOf = new Map(view.members.map((member) => [member.name, member]));
  const series = DRAWN.map((measure) => {
    const values = new Map(measureRows(diversity, measure).map((row) => [row.group, row.mean]));
    return tests.groups.map((group, i) => {
      const { style = MUTED, class: name = '' } = memberOf.get(group) ?? {};
      const place = { x: trend.values[i], y: values.get(group) ?? NaN };
      return { ...place, measure, title: group, class: name, subject: tests.subjects[i], style };
    });
  });
  const panels = DRAWN.map((measure, m) => {
    const fitted = trend.fitted.filter((row) => row.measure === measure);
    const axes = { x: { label: trend.variable }, y: MEASURE_AXES[measure] };
    return trendPanel({ ...axes, points: series[m], fitted, width: FIGURE_WIDTH / DRAWN.length });
  });
  const keys = legend([
    { label: 'Fitted mean', look: 'line' },
    { label: '95% interval', look: 'band', style: MUTED },
    ...(tests.subject ? [{ label: 'One subject', look: 'dashed', style: MUTED } as const] : []),
  ]);
  const rows = series.flat().map(({ title, subject, class: name, measure, x, y }) => {
    return [title, tests.subject && subject, name, measure, x, y];
  });
  return {
    kind: 'figure',
    id: `trend-${tests.trends.indexOf(trend) + 1}`,
    title: `Diversity against ${trend.variable}`,
    level: view.level,
    caption:
      'Each dot is a posterior mean. The solid line is the fit of the formula' +
      `${tests.terms.length > 1 ? ', averaged over the other terms; the dots are not adjusted for them' : ''}.` +
      (tests.subject ? ' A dashed line is the least-squares line of one subject’s dots.' : ''),
    drawing: stacked([legend(view.column ? view.keys : []), keys, sideBySide(panels)], 4),
    data: { columns: ['group', 'subject', 'class', 'measure', trend.variable, 'mean'], rows },
  };
}

function readingNote({ rows }: TermTests): string {
  return [
    'R² is the share of the variation between samples that a term explains beyond the others.',
    rows.some(({ test }) => test.startsWith('permuted')) &&
      'Distances are tested by PERMANOVA, whose least p-value is 0.001.',
    rows.some(({ measure }) => measure.endsWith('dispersion')) &&
      'Dispersion is the distance of samples from the median of their class, with no adjustment for other terms.',
    rows.some((row) => row.p_across_subjects !== undefined) &&
      'The test across subjects asks whether they agree on the effect, and holds even if each has a course of its own.',
    'Plain values come from the counts, without the model. The p-values are not adjusted for the number of terms or measures.',
  ]
    .filter(Boolean)
    .join(' ');
}

export function termBlocks(tests: TermTests, diversity: Diversity, view: View): Block[] {
  return [
    paragraph(tests.notes.join(' ')),
    testsTable(tests),
    note(readingNote(tests)),
    coefficientsTable(tests),
    ...tests.trends.map((trend) => trendFigure(trend, tests, diversity, view)),
  ];
}
