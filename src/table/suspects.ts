// Rows and columns that were counted, though they may hold something other than reads.
import { shellQuote } from '../common/shell.js';
import { quoteList } from '../common/wording.js';
import { featuresAndReads } from './exclude-taxa.js';
import { indicesWhere, type Counts } from './matrix.js';
import type { Remarks } from './remarks.js';
import { rowSums } from './sparse.js';
import { namesDescriptor, namesSummary } from './text/headings.js';
import * as shapes from './text/id-shapes.js';

/** People add their own lines before or after the counts, so only this many at each end are judged. */
const EDGE = 100;
const SHOWN = 12;
/** The share of all reads from which a heap of unclassified ones distorts diversity. */
const MANY_READS = 0.01;

const cure = (ids: string[]) => `--leave-out ${shellQuote(ids.slice(0, SHOWN).join(','))}`;
const ends = (ids: string[]) =>
  ids.length > 2 * EDGE ? [...ids.slice(0, EDGE), ...ids.slice(-EDGE)] : ids;

/** Those that pass the test before the first, and after the last, that does not. */
function outermost(ids: string[], test: (id: string) => boolean): string[] {
  const [first, last] = [ids.findIndex((id) => !test(id)), ids.findLastIndex((id) => !test(id))];
  return first < 0 ? [] : [...ids.slice(0, first), ...ids.slice(last + 1)];
}

/** "Year" or "Size" among others. Where nearly all are named so, that is how their owner names them. */
function namedAsFigures(ids: string[], isNamed: (id: string) => boolean): string[] {
  const named = ids.filter((id) => isNamed(id) && !shapes.isLineage(id) && !shapes.isBinomial(id));
  return ids.length - named.length >= 2 ? named : [];
}

/** Among columns of features that are named in one manner, those that are not. */
function namedUnlikeFeatures(ids: string[]): string[] {
  const most = (test: (id: string) => boolean) => ids.filter(test).length > ids.length / 2;
  const isCode = (id: string) =>
    shapes.isSequence(id) || shapes.isNumberedFeature(id) || shapes.isLineage(id);
  const isOther = (id: string) =>
    !isCode(id) && !shapes.isUnclassified(id) && !shapes.isTaxonName(id);
  if (most(isCode)) return ids.filter(isOther);
  // Names of species vary too much for more than this.
  const isPlainWord = (id: string) => /^\p{L}+\d?$/u.test(id) && isOther(id) && !shapes.isLatin(id);
  return most(shapes.isBinomial) ? outermost(ids, isPlainWord) : [];
}

/** For a table typed or joined by hand, in which any number looks like a count. */
export function warnOfFigures(counts: Counts, featuresAreColumns: boolean, remarks: Remarks): void {
  const [features, samples] = [ends(counts.features.ids), ends(counts.samples.ids)];
  const warn = (ids: string[], noun: string) => {
    if (ids.length === 0) return;
    remarks.warn(
      `Counted as ${noun}s, though named unlike the rest: ${quoteList(ids, SHOWN)}. ` +
        `If these are not counts of reads, add ${cure(ids)}.`,
    );
  };
  const described = namedAsFigures(features, namesDescriptor);
  const unlike = featuresAreColumns
    ? [...new Set([...described, ...namedUnlikeFeatures(features)])]
    : outermost(features, (id) => described.includes(id));
  warn(unlike, 'feature');
  warn(namedAsFigures(samples, namesSummary), 'sample');
}

/** A classifier's "Unclassified" is many species, and the model would take it for one. */
export function warnOfUnclassified({ features, cells }: Counts, remarks: Remarks): void {
  const totals = rowSums(cells);
  const least = MANY_READS * totals.reduce((sum, total) => sum + total);
  const rows = indicesWhere(
    features.ids,
    (id, row) => totals[row] >= least && shapes.isUnclassified(id),
  );
  if (rows.length === 0) return;
  const ids = rows.map((row) => features.ids[row]);
  remarks.warn(
    `Unclassified reads are many species, but count as ${featuresAndReads(rows, totals)}: ` +
      `${quoteList(ids)}. That distorts diversity. Leave them out with ${cure(ids)}.`,
  );
}
