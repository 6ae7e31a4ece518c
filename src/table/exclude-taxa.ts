import { InputError } from '../common/errors.js';
import { counted, quote, quoteList, withCommas } from '../common/wording.js';
import { lineagesOf } from './lineages.js';
import { indicesWhere, keepFeatures, type Counts } from './matrix.js';
import type { Remarks } from './remarks.js';
import { rowSums } from './sparse.js';
import { isFeatureCode } from './text/id-shapes.js';

/** Lower-case words between spaces, so that Bacillus is in `g__Bacillus` and not in Lactobacillus. */
const spaced = (text: string) =>
  ` ${text
    .toLowerCase()
    .replace(/[^\p{L}\d]+/gu, ' ')
    .trim()} `;

/** Names that a word just misses, as "chloroplasts" does Chloroplast. */
function nearNames(word: string, lineages: string[]): string[] {
  const stem = spaced(word)
    .trim()
    .replace(/(s|on|al)$/, '');
  const names = [...new Set(lineages)].flatMap((lineage) => lineage.match(/\p{L}+/gu) ?? []);
  return [...new Set(names)].filter((name) => name.toLowerCase().includes(stem));
}

/** `3 features with 120 reads (1.5%)`. */
export function featuresAndReads(rows: number[], totals: Float64Array): string {
  const reads = rows.reduce((sum, row) => sum + totals[row], 0);
  const share = (100 * reads) / totals.reduce((sum, total) => sum + total);
  const shown = share < 0.05 ? 'under 0.1' : share.toFixed(1);
  return `${counted(rows.length, 'feature')} with ${counted(reads, 'read')} (${shown}%)`;
}

/** Leaves out the features that have one of the words in their lineage, or in a name that is their ID. */
export function withoutTaxa(counts: Counts, words: string[], remarks: Remarks): Counts {
  const { ids, annotations } = counts.features;
  const taxonomy = lineagesOf(annotations);
  const lineages = ids.map((id, row) => `${taxonomy?.[row] ?? ''};${isFeatureCode(id) ? '' : id}`);
  if (lineages.every((lineage) => lineage === ';')) {
    throw new InputError(
      '--exclude-taxa needs a taxonomy, and the table has none. Add --taxonomy FILE.',
    );
  }
  const texts = lineages.map(spaced);
  const totals = rowSums(counts.cells);
  const excluded = new Set<number>();
  for (const word of new Set(words)) {
    const wanted = spaced(word);
    if (wanted.trim() === '') {
      throw new InputError(`--exclude-taxa: ${quote(word)} is not a word. Give names of taxa.`);
    }
    const rows = indicesWhere(texts, (text) => text.includes(wanted));
    for (const row of rows) excluded.add(row);
    const near = rows.length > 0 ? [] : nearNames(word, lineages);
    const none = `--exclude-taxa: no lineage has the word ${quote(word)}.`;
    if (rows.length > 0)
      remarks.note(`Left out ${quote(word)}: ${featuresAndReads(rows, totals)}.`);
    else remarks.warn(near.length > 0 ? `${none} Did you mean ${quoteList(near, 4)}?` : none);
  }
  if (excluded.size === ids.length) {
    throw new InputError(
      `--exclude-taxa leaves none of the ${withCommas(ids.length)} features. Name fewer taxa.`,
    );
  }
  return keepFeatures(
    counts,
    indicesWhere(ids, (_, row) => !excluded.has(row)),
  );
}
