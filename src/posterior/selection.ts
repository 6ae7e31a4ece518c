import { InputError } from '../common/errors.js';
import type { Run } from '../run/types.js';
import { rowSums } from '../table/sparse.js';
import { counted, quoteList, withCommas } from '../common/wording.js';
import type { CellFilter } from './types.js';

/** The most cells that are written unasked. */
const USUAL_CELLS = 500_000;

/** Rows and columns of the grouped table, in the table's order. */
export interface Selection {
  features: Uint32Array;
  groups: number[];
  notes: string[];
}

function placesOf(wanted: readonly string[], names: string[], noun: string): number[] {
  const places = new Map(names.map((name, place) => [name, place]));
  const unknown = wanted.filter((name) => !places.has(name));
  if (unknown.length > 0) {
    throw new InputError(
      `The run has no ${noun} ${quoteList(unknown)}. Its ${noun}s are ${quoteList(names, 5)}.`,
    );
  }
  return [...new Set(wanted)].flatMap((name) => places.get(name) ?? []).sort((a, b) => a - b);
}

function mostAbundant({ counts }: Run, limit: number): Uint32Array {
  const reads = rowSums(counts.cells);
  const ranked = Array.from(reads.keys()).sort((a, b) => reads[b] - reads[a]);
  return Uint32Array.from(ranked.slice(0, limit)).sort();
}

export function selectCells(run: Run, filter: CellFilter): Selection {
  const { featureIds } = run.study.table;
  const { groupNames } = run.counts;
  if (filter.features !== undefined && filter.top !== undefined) {
    throw new InputError('Give only one of --features, --top and --all.');
  }
  const groups = placesOf(filter.groups ?? groupNames, groupNames, 'group');
  if (filter.features !== undefined) {
    const wanted = filter.features === 'all' ? featureIds : filter.features;
    return {
      features: Uint32Array.from(placesOf(wanted, featureIds, 'feature')),
      groups,
      notes: [],
    };
  }
  const features = mostAbundant(run, filter.top ?? Math.ceil(USUAL_CELLS / groups.length));
  const notes = [];
  if (filter.top === undefined && features.length < featureIds.length) {
    notes.push(
      `Only the ${counted(features.length, 'feature')} with the most reads are listed, of ` +
        `${withCommas(featureIds.length)}. Choose with --features, --top or --groups, or give --all.`,
    );
  }
  return { features, groups, notes };
}

/** The columns that name a feature in every output. */
export function featureColumns(
  { study }: Run,
  row: number,
): { feature: string; taxonomy?: string } {
  const { featureIds, taxonomy } = study.table;
  return { feature: featureIds[row], ...(taxonomy && { taxonomy: taxonomy[row] }) };
}
