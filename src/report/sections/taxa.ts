import { studentSummary } from '../../comparison/student.js';
import { mean, SUMMARY_COLUMNS, variance, type Summary } from '../../numeric/summary.js';
import type { TaxonShare, TaxonShares } from '../../posterior/types.js';
import { metadataColumn } from '../../table/columns.js';
import { RANK_PLURALS } from '../../table/taxa/names.js';
import { counted } from '../../common/wording.js';
import { nameCells } from '../cells.js';
import { capitalised, NO_CLASS, type Member, type View } from '../classes.js';
import { fixed, percent } from '../numbers.js';
import { compositionPlot, type BarBlock } from '../plots/composition.js';
import { TAXON_COLOURS } from '../plots/theme.js';
import { dataOf, paragraph, type Figure, type Section, type Table } from '../section.js';
import type { Results } from '../types.js';

/** Rows of the table on the page, shared among the classes. */
const TABLE_ROWS = 40;
const ROWS_PER_CLASS = { fewest: 2, most: 12 };

/** A class, with its members by subject. Without a subject column each is its own subject. */
interface Class {
  name: string;
  subjects: Member[][];
}

function classesOf({ run, questions: { subject } }: Results, view: View): Class[] {
  const usesSubjects = subject !== undefined && subject !== view.column && view.unit === 'sample';
  const values = usesSubjects ? metadataColumn(run.study, subject, '--subject') : [];
  return view.blocks.map((block) => {
    const subjects = new Map<string | number, Member[]>();
    for (const member of block) {
      const key = values[member.index] || member.index;
      if (!subjects.get(key)?.push(member)) subjects.set(key, [member]);
    }
    const name = view.column === undefined ? `All ${view.unit}s` : block[0].class || NO_CLASS;
    return { name, subjects: [...subjects.values()] };
  });
}

/** The mean over subjects with Student's interval, cut off at 0 and 1. */
function classShare(byGroup: TaxonShare[], { subjects }: Class): Summary {
  const means = subjects.map((own) => mean(own.map(({ index }) => byGroup[index].mean)));
  if (subjects.flat().length === 1) return byGroup[subjects[0][0].index];
  if (means.length === 1) return { mean: means[0], sd: NaN, 'q2.5': 0, q50: means[0], 'q97.5': 1 };
  const row = studentSummary(
    mean(means),
    Math.sqrt(variance(means) / means.length),
    means.length - 1,
  );
  return { ...row, 'q2.5': Math.max(0, row['q2.5']), 'q97.5': Math.min(1, row['q97.5']) };
}

function plot({ rank, rows }: TaxonShares, blocks: BarBlock[], axis: string) {
  const shown = rows.slice(0, TAXON_COLOURS.length).map(([{ taxon }]) => taxon);
  const others = rows.length - shown.length;
  const rest = `${fixed(others)} other ${others === 1 ? rank : RANK_PLURALS[rank]}`;
  return compositionPlot(blocks, shown, axis, others > 0 ? rest : undefined);
}

function bySample(taxa: TaxonShares, view: View): Figure {
  const shown = taxa.rows.slice(0, TAXON_COLOURS.length);
  const blocks = view.blocks.map((block) => ({
    name: view.column === undefined ? '' : block[0].class || NO_CLASS,
    bars: block
      .map(({ name, index }) => ({ name, shares: shown.map((own) => own[index].mean) }))
      .sort((a, b) => b.shares[0] - a.shares[0]),
  }));
  const rows = view.members.flatMap((member) =>
    shown.map((own) => ({ ...own[member.index], class: member.class })),
  );
  return {
    kind: 'figure',
    id: 'composition',
    title: `Composition of each ${view.unit}, by ${taxa.rank}`,
    level: view.level,
    caption: `Posterior mean shares. Bars are ordered ${view.column === undefined ? '' : 'by class, and then '}by their share of ${shown[0][0].taxon}.`,
    drawing: plot(taxa, blocks, capitalised(counted(view.members.length, view.unit))),
    data: dataOf(['group', 'class', 'taxon', 'mean', 'q2.5', 'q97.5'], rows),
  };
}

type ClassShare = Summary & { class: string; taxon: string; subjects: number };

function byClass(taxa: TaxonShares, shares: ClassShare[][], column: string): Figure {
  const shown = shares.map((own) => own.slice(0, TAXON_COLOURS.length));
  const bars = shown.map((own) => ({ name: own[0].class, shares: own.map((row) => row.mean) }));
  return {
    kind: 'figure',
    id: 'composition-by-class',
    title: `Mean composition of each class, by ${taxa.rank}`,
    level: 'Class means',
    caption: 'Each sample, or each subject if they are named, counts equally, whatever its depth.',
    drawing: plot(taxa, [{ name: '', bars }], column),
    data: dataOf(['class', 'taxon', 'mean', 'q2.5', 'q97.5'], shown.flat()),
  };
}

function sharesTable({ rank }: TaxonShares, shares: ClassShare[][]): Table {
  const { fewest, most } = ROWS_PER_CLASS;
  const each = Math.max(fewest, Math.min(most, Math.floor(TABLE_ROWS / shares.length)));
  const shown = shares.flatMap((own) => own.toSorted((a, b) => b.mean - a.mean).slice(0, each));
  const classes = nameCells(shown.map((row) => row.class));
  const taxa = nameCells(
    shown.map(({ taxon }) => taxon),
    260,
  );
  return {
    kind: 'table',
    id: 'taxon-shares',
    title: `The most abundant ${RANK_PLURALS[rank]}`,
    level: 'Class means',
    header: ['Class', capitalised(rank), 'Mean share', '95% interval'],
    textColumns: 2,
    limit: TABLE_ROWS,
    rows: shown.map((row, i) => [
      classes[i],
      taxa[i],
      { short: percent(row.mean, 1), share: row.mean },
      `${percent(row['q2.5'], 1)} to ${percent(row['q97.5'], 1)}`,
    ]),
    data: dataOf(['class', 'taxon', 'subjects', ...SUMMARY_COLUMNS], shares.flat()),
  };
}

export function taxaSection(results: Results, view: View): Section | undefined {
  const { taxa } = results;
  if (!taxa || view.members.length === 0) return undefined;
  const shares = classesOf(results, view).map((one) =>
    taxa.rows.map((own): ClassShare => ({
      ...classShare(own, one),
      class: one.name,
      taxon: own[0].taxon,
      subjects: one.subjects.length,
    })),
  );
  return {
    id: 'taxa',
    title: 'Taxa',
    blocks: [
      paragraph(
        `Shares of the table's features, summed by ${taxa.rank}. The interval of a class mean ` +
          `includes the variation between its members; taxa-${taxa.rank}.tsv has the interval of ` +
          `every taxon in every ${view.unit}.`,
      ),
      bySample(taxa, view),
      ...(view.column === undefined ? [] : [byClass(taxa, shares, view.column)]),
      sharesTable(taxa, shares),
    ],
  };
}
