import { counted } from '../../common/wording.js';
import type { Comparison, ComparisonRow } from '../../comparison/types.js';
import { pText } from '../../comparison/wording.js';
import { named } from '../cells.js';
import { capitalised } from '../classes.js';
import { estimateInWords, extremes, fixed } from '../numbers.js';
import type { Finding } from '../section.js';
import { caveatsOf, evidenceOf, NOT_SAME, type Evidence } from './evidence.js';

/** A class of at most this many subjects gets a caveat. */
const FEW = 3;
const MOST_NAMED = 6;

export function rowsOf({ rows }: Comparison, measure: string, quantity: ComparisonRow['quantity']) {
  return rows.filter((row) => row.measure === measure && row.quantity === quantity);
}

/** How the contrasts of one measure are put into words. */
interface Topic {
  name: string;
  rows: ComparisonRow[];
  claim(row: ComparisonRow, isClear: boolean): string;
  /** What the figures are, and which way round a pair is taken. */
  figures: string;
  pair(row: ComparisonRow): string;
}

const both = (row: ComparisonRow) => `${named(row.other)} and ${named(row.class)}`;

/** A difference, turned so that it is above zero. */
function upright(row: ComparisonRow): ComparisonRow {
  if (row.mean >= 0) return row;
  const ends = { 'q2.5': -row['q97.5'], 'q97.5': -row['q2.5'] };
  return { ...row, class: row.other, other: row.class, mean: -row.mean, ...ends };
}

function diversityTopic(comparison: Comparison): Topic {
  const [low, high] = extremes(rowsOf(comparison, 'shannon', 'class_mean'), ({ mean }) => mean);
  const place = (row: ComparisonRow) => `${fixed(row.mean, 2)} in ${named(row.class)}`;
  return {
    name: 'Shannon diversity',
    rows: rowsOf(comparison, 'shannon', 'difference').map(upright),
    claim: (row, isClear) =>
      `${isClear ? 'is' : 'may be'} higher in ${named(row.class)} than in ${named(row.other)}`,
    figures: `The class mean of Shannon entropy runs from ${place(low)} to ${place(high)}.`,
    pair: (row) => `${named(row.class)} minus ${named(row.other)} is`,
  };
}

function compositionTopic(comparison: Comparison): Topic {
  return {
    name: 'composition',
    rows: rowsOf(comparison, 'bray_curtis', 'between_minus_within'),
    claim: (row, isClear) => `${isClear ? 'differs' : 'may differ'} between ${both(row)}`,
    figures: 'The figure is the mean Bray–Curtis distance between classes, less that within them.',
    pair: (row) => `For ${both(row)} it is`,
  };
}

function headlineOf(topic: Topic, by: string, found: ComparisonRow[], clear: number): string {
  const { name, rows } = topic;
  const classes = `classes of ${named(by)}`;
  if (found.length === 0) {
    return `No clear difference in ${name} between ${rows.length > 1 ? `the ${classes}` : both(rows[0])}.`;
  }
  const share = (some: number) =>
    some === rows.length
      ? `all ${fixed(some)} pairs`
      : `${fixed(some)} of the ${fixed(rows.length)} pairs`;
  if (found.length === 1) {
    const among = rows.length > 1 ? ` (${share(1)})` : '';
    return `${capitalised(name)} ${topic.claim(found[0], clear > 0)}${among}.`;
  }
  if (clear === 0) return `The ${classes} may differ in ${name} in ${share(found.length)}.`;
  const more = found.length > clear ? `, and may in ${fixed(found.length - clear)} more` : '';
  return `The ${classes} differ in ${name} in ${share(clear)}${more}.`;
}

function findingOf(topic: Topic, { by, cautions = [] }: Comparison): Finding {
  const p = (row: ComparisonRow) => row.p_holm ?? NaN;
  const evidence = (row: ComparisonRow): Evidence =>
    row.mean > 0 ? evidenceOf(p(row), cautions, row) : 'none';
  const ranked = topic.rows.toSorted((a, b) => p(a) - p(b) || (a.p_value ?? 0) - (b.p_value ?? 0));
  const clear = ranked.filter((row) => evidence(row) === 'clear');
  const found = [...clear, ...ranked.filter((row) => evidence(row) === 'weak')];
  const isMany = ranked.length > 1;
  const pairs = (found.length > 0 ? found.slice(0, MOST_NAMED) : ranked.slice(0, 1)).map(
    (row) => `${topic.pair(row)} ${estimateInWords(row)}, ${pText(p(row))}.`,
  );
  const sentences = [
    topic.figures,
    isMany && found.length === 0 && 'One pair comes nearest to a difference.',
    ...pairs,
    found.length > MOST_NAMED &&
      `The data have ${counted(found.length - MOST_NAMED, 'more pair')}.`,
    isMany &&
      `The p-values are adjusted for the ${fixed(ranked.length)} pairs; the intervals are not.`,
    found.length === 0 && NOT_SAME,
  ];
  return {
    headline: headlineOf(topic, by, found, clear.length),
    detail: sentences.filter(Boolean).join(' '),
    caveats: found.length > 0 ? caveatsOf(cautions) : [],
  };
}

function sizeCaveats(comparison: Comparison): string[] {
  const [smallest] = extremes(rowsOf(comparison, 'shannon', 'class_mean'), (row) => row.subjects);
  if (smallest.subjects > FEW) return [];
  const units = counted(smallest.subjects, comparison.subject === undefined ? 'sample' : 'subject');
  return [
    `With only ${units} in a class the intervals are wide, and even a large difference may not show as clear.`,
  ];
}

export function subjectSentence(subject?: string): string {
  return subject === undefined
    ? 'Samples count as independent; if several come from one subject, give --subject.'
    : `Samples with one ${named(subject)} count as one subject.`;
}

export function comparisonFindings(comparison: Comparison): Finding[] {
  const [first, ...rest] = [diversityTopic(comparison), compositionTopic(comparison)]
    .filter(({ rows }) => rows.length > 0)
    .map((topic) => findingOf(topic, comparison));
  const opening = {
    ...first,
    detail: `${first.detail} ${subjectSentence(comparison.subject)}`,
    caveats: [...sizeCaveats(comparison), ...(first.caveats ?? [])],
  };
  return [opening, ...rest];
}
