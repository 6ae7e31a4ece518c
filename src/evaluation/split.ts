import { InputError } from '../common/errors.js';
import { checkRules } from '../common/option-rules.js';
import { DEFAULT_SEED } from '../random/stream.js';
import { binomial } from '../random/variates.js';
import { columnSums, rowSums, SparseBuilder } from '../table/sparse.js';
import type { SparseCounts, Study } from '../table/types.js';
import { counted, printable, quoteList } from '../common/wording.js';
import { streamFor } from '../forecast/draws.js';
import { DRAW_RULES, fraction as fractionRule } from '../forecast/options.js';

export interface SplitOptions {
  /** The chance that a read goes to the training table. Default 0.5. */
  fraction?: number;
  seed?: number;
}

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

/** The study with other counts in its cells. Features and samples left without reads go. */
function withCounts(study: Study, count: Uint32Array, part: string, how: string) {
  const { table, metadata, source } = study;
  const cells = { ...table.cells, count };
  const depths = columnSums(cells, table.sampleIds.length);
  const [features, samples] = [positions(rowSums(cells)), positions(depths)];
  if (features.length === 0) {
    throw new InputError(
      `No read of ${printable(source.name)} went to the ${part} table. Choose a fraction nearer to 0.5.`,
    );
  }
  const empty = table.sampleIds.filter((_, sample) => depths[sample] === 0);
  const lost = `Left out of the ${part} table, where they have no reads: ${counted(empty.length, 'sample')} (${quoteList(empty)}).`;
  const pick = (values: string[], places: number[]) => places.map((place) => values[place]);
  return {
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
      name: `${source.name} (${part} reads)`,
      sha256: '',
      notes: [...source.notes, `These are the ${part} reads of a split with ${how}.`],
    },
    warnings: empty.length > 0 ? [lost] : [],
  } satisfies Study;
}

/**
 * Sends each read to the training table with chance `fraction`, and otherwise to the test table.
 * Under the model this is exactly two samples of one community, with exposures in that ratio.
 */
export function split(given: Study, options: SplitOptions = {}): { train: Study; test: Study } {
  checkRules({ fraction: fractionRule, seed: DRAW_RULES.seed }, options);
  const { fraction = 0.5, seed = DEFAULT_SEED } = options;
  const study = { ...given, table: given.strains?.table ?? given.table };
  const { count } = study.table.cells;
  const stream = streamFor('split', seed);
  const train = count.map((reads, cell) => binomial(stream.seek(cell), reads, fraction));
  const test = count.map((reads, cell) => reads - train[cell]);
  const how = `fraction ${fraction} and seed ${seed}`;
  return {
    train: withCounts(study, train, 'training', how),
    test: withCounts(study, test, 'test', how),
  };
}
