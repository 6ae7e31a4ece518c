import { columnSums, rowSums, SparseBuilder } from '../table/sparse.js';
import type { SparseCounts, Study } from '../table/types.js';

function positions(sums: Float64Array): number[] {
  return [...sums.keys()].filter((index) => sums[index] > 0);
}

/** Keeps the given rows and columns, which hold every count above 0. */
function compact(cells: SparseCounts, rows: number[], columns: number[]): SparseCounts {
  const place = new Map(columns.map((column, index) => [column, index]));
  const kept = new SparseBuilder();
  for (const [index, row] of rows.entries()) {
    for (let cell = cells.start[row]; cell < cells.start[row + 1]; cell++) {
      kept.add(index, place.get(cells.column[cell]) ?? 0, cells.count[cell]);
    }
  }
  return kept.build(rows.length, columns.length);
}

/** The study with other counts in its cells. Features left without reads go, as do the `empty` samples. */
export function withCounts(
  { table, metadata, source }: Study,
  count: Uint32Array,
  label: string,
  note: string,
): { study: Study; empty: string[] } {
  const cells = { ...table.cells, count };
  const depths = columnSums(cells, table.sampleIds.length);
  const [features, samples] = [positions(rowSums(cells)), positions(depths)];
  const pick = (values: string[], places: number[]) => places.map((place) => values[place]);
  const study = {
    table: {
      featureIds: pick(table.featureIds, features),
      sampleIds: pick(table.sampleIds, samples),
      cells: compact(cells, features, samples),
      ...(table.taxonomy && { taxonomy: pick(table.taxonomy, features) }),
    },
    metadata: {
      columns: metadata.columns.map(({ name, values }) => ({
        name,
        values: pick(values, samples),
      })),
    },
    source: {
      ...source,
      name: `${source.name} (${label})`,
      sha256: '',
      notes: [...source.notes, note],
    },
    warnings: [],
  };
  return { study, empty: table.sampleIds.filter((_, sample) => depths[sample] === 0) };
}
