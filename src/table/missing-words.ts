import { quoteList } from '../common/wording.js';
import type { Column } from './matrix.js';

/** INSDC's terms, with their qualifiers ("missing: control sample"), and what people write for them. */
const NO_VALUE =
  /^(not[ _-](applicable|collected|provided|available|recorded|determined|reported|measured)|restricted[ _]access|missing(:.*)?|unknown|unspecified|no[ _]data|n\.[ad]\.?|\?+)$/i;

/** The words that would become a class beside a column's real values. */
function wordsForMissing({ values }: Column): string[] {
  const distinct = [...new Set(values)].filter(Boolean);
  const words = distinct.filter((value) => NO_VALUE.test(value));
  return words.length < distinct.length ? words : [];
}

/** One warning for all the columns in which a word such as "not collected" counts as a class. */
export function missingWordCautions(columns: Column[]): string[] {
  const words = columns.map(wordsForMissing);
  const names = columns.filter((_, column) => words[column].length > 0).map(({ name }) => name);
  if (names.length === 0) return [];
  return [
    `In the metadata column${names.length > 1 ? 's' : ''} ${quoteList(names)}, ` +
      `${quoteList([...new Set(words.flat())], 4)} would count as a class like any other. ` +
      'If a value is missing, empty the cell, or leave such samples out with --where.',
  ];
}
