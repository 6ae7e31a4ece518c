import type { Column } from './matrix.js';
import { missingWordCautions } from './missing-words.js';
import { countSingletons } from './singletons.js';
import { columnSums } from './sparse.js';
import type { CountTable, Metadata } from './types.js';
import { counted, quote, withCommas } from '../common/wording.js';

function singletonCaution(table: CountTable): string | undefined {
  const { singletons, lacking } = countSingletons(table);
  if (!lacking) return undefined;
  const finding =
    singletons === 0
      ? 'The table has no singletons (features with one read in all)'
      : `The table has almost no singletons (${withCommas(singletons)} of ` +
        `${counted(table.featureIds.length, 'feature')} with one read in all)`;
  return (
    `${finding}; DADA2, Deblur and abundance filters remove them. Plain richness and Shannon ` +
    'diversity are then too low, and more so in shallow samples. A fit with a curve of detection ' +
    '(--detection) allows for this; in one without, forecasts of new species are too low as well.'
  );
}

function depthCaution({ cells, sampleIds }: CountTable): string | undefined {
  if (cells.count.length > 1 && cells.count.every((count) => count === 1)) {
    return 'Every count is 0 or 1. If the table records presence and absence, no result is valid: give read counts.';
  }
  const depths = columnSums(cells, sampleIds.length);
  if (depths.length < 2 || depths.some((depth) => depth !== depths[0])) return undefined;
  const scaled = depths[0] === 100 ? ' If these are rounded percentages, no result is valid.' : '';
  return (
    `All samples have the same depth, ${counted(depths[0], 'read')}, so the table looks rarefied. ` +
    'The model handles unequal depths itself. Rarefying discards rare features, which widens ' +
    'intervals and makes zeros, richness and forecasts of new species describe the subsample. ' +
    `Give the table from before rarefying if you have it.${scaled}`
  );
}

/** "Gut" beside "gut" would silently become two groups. */
function spellingCaution({ name, values }: Column): string | undefined {
  const labels = new Set(values);
  if (labels.size === values.length) return undefined;
  const spellings = new Map<string, string>();
  for (const label of labels) {
    const key = label
      .normalize('NFKC')
      .toLowerCase()
      .replace(/\s|(?<=.)\.$/g, '');
    const other = spellings.get(key);
    if (other !== undefined) {
      return (
        `The metadata column ${quote(name)} has both ${quote(other)} and ${quote(label)}, which ` +
        'count as different values. Spell them alike if they mean the same.'
      );
    }
    spellings.set(key, label);
  }
  return undefined;
}

/** What about a valid table may still mislead, and which results it affects. */
export function cautions(table: CountTable, metadata: Metadata): string[] {
  const all = [
    singletonCaution(table),
    depthCaution(table),
    ...metadata.columns.map(spellingCaution),
    ...missingWordCautions(metadata.columns),
  ];
  return all.filter((caution) => caution !== undefined);
}
