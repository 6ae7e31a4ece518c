import type { Comparison, ComparisonRow } from '../../comparison/types.js';
import type { Diversity } from '../../posterior/types.js';
import { CLASS_COLUMNS } from '../../comparison/files.js';
import { pText } from '../../comparison/wording.js';
import { shellQuote } from '../../common/shell.js';
import { counted, quoteList } from '../../common/wording.js';
import { nameCells } from '../cells.js';
import { classColumns, type View } from '../classes.js';
import { estimate, fixed } from '../numbers.js';
import { stacked } from '../plots/drawing.js';
import { intervalPlot, OBSERVED_KEY, type IntervalPanel } from '../plots/intervals.js';
import { legend } from '../plots/legend.js';
import { shortenAll } from '../plots/text.js';
import { MUTED, PLAIN } from '../plots/theme.js';
import {
  dataOf,
  note,
  paragraph,
  type Block,
  type Figure,
  type Section,
  type Table,
} from '../section.js';
import type { Results } from '../types.js';
import { MEASURE_AXES, measureRows } from './alpha.js';
import { comparisonFindings, rowsOf } from './comparison-findings.js';
import { termFindings } from './term-findings.js';
import { termBlocks } from './terms.js';

const MEASURES = ['shannon', 'inverse_simpson', 'richness'] as const;
const DIGITS: Partial<Record<string, number>> = { inverse_simpson: 1, richness: 0 };
const MOST_ROWS = 36;
const LEVEL = 'Class means';

const dataFor = (rows: readonly ComparisonRow[]) => dataOf(CLASS_COLUMNS, rows);

/** The places of all items, or of those with the highest scores if there are too many to draw. */
function placesToShow(scores: readonly number[]): number[] {
  const places = [...scores.keys()];
  if (places.length <= MOST_ROWS) return places;
  return places.sort((a, b) => scores[b] - scores[a]).slice(0, MOST_ROWS);
}

function meansFigure(comparison: Comparison, diversity: Diversity, view: View): Figure {
  const { classes, by } = comparison;
  const shown = placesToShow(classes.map(({ groups }) => groups.length));
  const memberOf = new Map(view.members.map((member) => [member.name, member]));
  const membersOf = (i: number) => classes[i].groups.flatMap((name) => memberOf.get(name) ?? []);
  const names = shortenAll(
    classes.map(({ name }) => name),
    125,
  );
  const sizes = rowsOf(comparison, 'shannon', 'class_mean').map(({ subjects }) => fixed(subjects));
  const units = comparison.subject === undefined ? `${view.unit}s` : 'subjects';
  const rows = shown.map((i) => ({
    label: `${names[i]} (n = ${sizes[i]})`,
    full: classes[i].name,
    style: membersOf(i)[0].style,
  }));
  const panels = MEASURES.map((measure): IntervalPanel => {
    const means = rowsOf(comparison, measure, 'class_mean');
    const values = measureRows(diversity, measure);
    const members = (i: number) => membersOf(i).map(({ index }) => values[index].mean);
    return {
      axis: MEASURE_AXES[measure],
      estimates: shown.map((i) => ({ ...means[i], observed: undefined, members: members(i) })),
    };
  });
  const keys = legend([
    { label: 'Class mean with 95% interval', look: 'interval' },
    { label: `One ${view.unit}`, style: MUTED },
  ]);
  const cut =
    shown.length < classes.length
      ? ` The ${MOST_ROWS} largest of ${fixed(classes.length)} classes are drawn.`
      : '';
  return {
    kind: 'figure',
    id: 'class-means',
    title: `Mean diversity by ${by}`,
    level: LEVEL,
    caption: `n is the number of ${units}. To judge a difference, use the next figure, not the overlap of these intervals.${cut}`,
    drawing: stacked(
      [
        keys,
        intervalPlot(rows, panels, { rowHeight: shown.length > 12 ? 18 : 34, labelWidth: 200 }),
      ],
      2,
    ),
    data: dataFor(MEASURES.flatMap((measure) => rowsOf(comparison, measure, 'class_mean'))),
  };
}

/** Each kind of contrast that the comparison has, with one row for each pair of classes. */
function contrasts(comparison: Comparison) {
  return [
    { label: 'Difference in Shannon entropy', rows: rowsOf(comparison, 'shannon', 'difference') },
    {
      label: 'Difference in inverse Simpson',
      rows: rowsOf(comparison, 'inverse_simpson', 'difference'),
    },
    { label: 'Difference in richness', rows: rowsOf(comparison, 'richness', 'difference') },
    {
      label: 'Bray–Curtis, between minus within',
      rows: rowsOf(comparison, 'bray_curtis', 'between_minus_within'),
    },
    {
      label: 'Weighted UniFrac, between minus within',
      rows: rowsOf(comparison, 'weighted_unifrac', 'between_minus_within'),
    },
  ].filter(({ rows }) => rows.length > 0);
}

function differencesFigure(comparison: Comparison, shown: number[]): Figure {
  const kinds = contrasts(comparison);
  const pairs = kinds[0].rows;
  const names = comparison.classes.map(({ name }) => name);
  const short = new Map(shortenAll(names, 105).map((text, i) => [names[i], text]));
  const rows = shown.map((i) => ({
    label: `${short.get(pairs[i].class)} − ${short.get(pairs[i].other)}`,
    full: `${pairs[i].class} − ${pairs[i].other}`,
    style: PLAIN,
  }));
  const panels = kinds.map(({ label, rows }) => {
    return { axis: { label }, estimates: shown.map((i) => rows[i]), reference: 0 };
  });
  const keys = legend([
    { label: 'Contrast with 95% interval', look: 'interval', style: PLAIN },
    OBSERVED_KEY,
  ]);
  const selection =
    `These are the ${MOST_ROWS} clearest differences in Shannon entropy among ` +
    `${counted(pairs.length, 'pair')}, so they overstate the usual difference.`;
  return {
    kind: 'figure',
    id: 'class-differences',
    title: 'Differences between classes',
    level: LEVEL,
    caption:
      'The dashed line is no difference. Between minus within is above zero when samples are more ' +
      'like their own class than like the other.' +
      (pairs.length > 1
        ? ' With several pairs an interval may miss zero by chance: see the adjusted p-values below.'
        : ''),
    caveats: shown.length < pairs.length ? [selection] : [],
    drawing: stacked(
      [
        keys,
        intervalPlot(rows, panels, { labelWidth: 230, rowHeight: shown.length > 12 ? 16 : 24 }),
      ],
      2,
    ),
    data: dataFor(kinds.flatMap(({ rows }) => rows)),
  };
}

function differencesTable(comparison: Comparison, shown: number[]): Table {
  const kinds = contrasts(comparison);
  const pairs = shown.map((i) => kinds[0].rows[i]);
  const names = nameCells(
    pairs.flatMap((row) => [row.class, row.other]),
    110,
  );
  const cell = (row: ComparisonRow) =>
    `${estimate(row, DIGITS[row.measure] ?? 2)}, ${pText(row.p_holm ?? NaN).replaceAll(' ', '\u00a0')}`;
  return {
    kind: 'table',
    id: 'comparison',
    title: `Differences between classes, with 95% intervals and ${kinds[0].rows.length > 1 ? 'adjusted ' : ''}p-values`,
    level: LEVEL,
    header: ['Class', 'Minus', ...kinds.map(({ label }) => label)],
    textColumns: 2,
    limit: 12,
    rows: shown.map((i, k) => [
      ...names.slice(2 * k, 2 * k + 2),
      ...kinds.map(({ rows }) => cell(rows[i])),
    ]),
    data: dataFor(comparison.rows),
  };
}

/** Without a question from the user nothing is tested: that would be fishing among the columns. */
function invitation({ run, questions }: Results, { unit }: View): Section | undefined {
  const columns = classColumns(run.study);
  if (
    (questions.by ?? questions.formula) !== undefined ||
    columns.length === 0 ||
    unit !== 'sample'
  )
    return undefined;
  // Without a command the report is the app's or a script's.
  const how = questions.command
    ? `name a metadata column, as in \`phibp report RUN --by ${shellQuote(columns[0])}\``
    : 'choose a metadata column to compare by, and run the analysis again';
  const text = `No classes were compared. To compare them, ${how}. These have a few classes each: ${quoteList(columns)}.`;
  return { id: 'comparison', title: 'Comparisons', blocks: [paragraph(text)] };
}

function classBlocks(comparison: Comparison, diversity: Diversity, view: View): Block[] {
  const differences = rowsOf(comparison, 'shannon', 'difference');
  const shown = placesToShow(differences.map(({ mean, sd }) => Math.abs(mean) / sd));
  return [
    paragraph(comparison.notes.join(' ')),
    meansFigure(comparison, diversity, view),
    differencesFigure(comparison, shown),
    differencesTable(comparison, shown),
  ];
}

export function comparisonSection(results: Results, view: View): Section | undefined {
  const { comparison, diversity } = results;
  if (!comparison || !diversity) return invitation(results, view);
  const { rows, terms, warnings } = comparison;
  const hasClasses = rows.length > 0;
  return {
    id: 'comparison',
    title: 'Comparisons',
    findings: [
      ...(hasClasses ? comparisonFindings(comparison) : []),
      ...(terms ? termFindings(terms) : []),
    ],
    warnings,
    blocks: [
      ...(hasClasses ? classBlocks(comparison, diversity, view) : []),
      ...(terms ? termBlocks(terms, diversity, view) : []),
      note('A difference is an association. It does not show its cause.'),
    ],
  };
}
