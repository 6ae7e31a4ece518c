// Exports that put other numbers beside their counts, each known by its header.
import { InputError } from '../../common/errors.js';
import { quoteList } from '../../common/wording.js';
import { indicesWhere, type Orientation } from '../matrix.js';
import type { Headed } from '../text/header.js';
import { namesFeatures } from '../text/headings.js';
import { isLineage, isTaxonName, isUnclassified } from '../text/id-shapes.js';

export interface KnownExport {
  /** The column of IDs, if it is not the one that would be taken anyway. */
  id?: number;
  /** The columns that hold no counts, whatever they look like. */
  others: number[];
  orientation?: Orientation;
}

/** A row per sample, a column per lineage, and the metadata: QIIME 2's bar plot, QIIME 1's map. */
function taxaBesideMetadata({ names }: Headed): KnownExport | undefined {
  const lineages = indicesWhere(
    names,
    (name, column) => column > 0 && (isLineage(name) || isUnclassified(name)),
  );
  const isBarPlot = names[0].toLowerCase() === 'index' && lineages[0] === 1;
  // Lineages collapsed to one rank are padded to one length, which no other heading has.
  const lengthOf = (column: number) => names[column].split(';').length;
  const taxa = lineages.filter((column) => lengthOf(column) === lengthOf(lineages[0]));
  const isCollapsed = taxa.length > 1 && taxa.length === lineages.length && lengthOf(taxa[0]) > 1;
  if (!isBarPlot && (!isCollapsed || namesFeatures(names[0]))) return undefined;
  const [first, last] = [taxa[0], taxa[taxa.length - 1]];
  const isBeside = (name: string, column: number) =>
    (column < first || column > last) && name !== '' && !name.includes(';') && !isTaxonName(name);
  return { others: indicesWhere(names, isBeside) };
}

const SWARM_FIGURES =
  /^(cloud|amplicon|length|abundance|chimera|spread|quality|sequence|identity|taxonomy|references)$/;

function swarm({ names }: Headed): KnownExport | undefined {
  if (!names.includes('cloud') || !names.includes('spread')) return undefined;
  return {
    others: indicesWhere(names, (name) => SWARM_FIGURES.test(name)),
    orientation: { samplesAs: 'columns', reason: 'as in every swarm table' },
  };
}

/** A `.shared` file that R or a spreadsheet saved with row numbers, or without numOtus. */
function rewrittenShared({ grid, names, preview }: Headed): KnownExport | undefined {
  const label = names.slice(0, 2).indexOf('label');
  if (label < 0 || names[label + 1] !== 'group') return undefined;
  const labels = [...new Set(preview.map(({ cells }) => cells[label]))];
  if (labels.length > 1) {
    throw new InputError(
      `${grid.place} is a rewritten mothur file with the labels ${quoteList(labels)}, which count ` +
        "each read again. Keep the rows of one, or give mothur's own file with --label.",
    );
  }
  return {
    id: label + 1,
    others: [label],
    orientation: { samplesAs: 'rows', reason: 'as in every mothur file' },
  };
}

export function knownExport(table: Headed): KnownExport | undefined {
  const lower = { ...table, names: table.names.map((name) => name.toLowerCase()) };
  return swarm(lower) ?? rewrittenShared(lower) ?? taxaBesideMetadata(table);
}
