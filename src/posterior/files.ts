import { formatRow, tableLines } from '../common/delimited.js';
import { summarise, SUMMARY_COLUMNS } from '../numeric/summary.js';
import { taxaFile } from '../run/names.js';
import type { Run } from '../run/types.js';
import type { Abundance, Clusters, Diversity, Ordination, TaxonShares } from './types.js';

/** The lines of each file, by its name. They are made as they are read, and only once. */
export type Files = Record<string, Iterable<string>>;

/** A square matrix under an empty first header cell, as QIIME 2 and `read.delim` take it. */
function* matrixLines(groups: string[], matrix: Float64Array[]): Generator<string> {
  yield formatRow(['', ...groups]);
  for (const [j, row] of matrix.entries()) yield formatRow([groups[j], ...row]);
}

function* drawLines<Key extends string>(
  keys: Key[],
  rows: (Record<Key, string> & { draws: Float32Array | Float64Array })[],
): Generator<string> {
  yield formatRow([...keys, 'draw', 'value']);
  for (const row of rows) {
    const names = keys.map((key) => row[key]);
    for (const [draw, value] of row.draws.entries()) yield formatRow([...names, draw + 1, value]);
  }
}

function* cloudLines({ explained, points }: Ordination): Generator<string> {
  yield formatRow(['group', 'draw', ...explained.map((_, axis) => `axis${axis + 1}`)]);
  for (const { group, cloud } of points) {
    for (const draw of cloud[0].keys()) {
      yield formatRow([group, draw + 1, ...cloud.map((values) => values[draw])]);
    }
  }
}

function ordinationFiles(ordination: Ordination, prefix = ''): Files {
  const rows = ordination.points.flatMap(({ group, position, cloud }) =>
    ordination.explained.map((explained, axis) => ({
      group,
      axis: axis + 1,
      explained,
      position: position[axis],
      ...summarise(cloud[axis]),
    })),
  );
  return {
    [`${prefix}pcoa.tsv`]: tableLines(
      ['group', 'axis', 'explained', 'position', ...SUMMARY_COLUMNS],
      rows,
    ),
    [`${prefix}pcoa-cloud.tsv`]: cloudLines(ordination),
  };
}

export function diversityFiles(result: Diversity, { saveDraws = false } = {}): Files {
  const { groups, alpha, beta, meanDistances, ordination, unifrac, failed = [] } = result;
  const values = ['measure', 'observed', ...SUMMARY_COLUMNS, 'level'] as const;
  const files: Files = { 'alpha-diversity.tsv': tableLines(['group', ...values], alpha) };
  if (failed.length > 0) {
    files['failed-samples.tsv'] = tableLines(['group', 'reads', 'left_out'], failed);
  }
  if (saveDraws) files['alpha-diversity-draws.tsv'] = drawLines(['group', 'measure'], alpha);
  // A single group has no pairs, but scripts may still expect the table.
  if (meanDistances || groups.length === 1) {
    files['beta-diversity.tsv'] = tableLines(['group', 'other', ...values], beta);
  }
  if (!meanDistances) return files;
  if (saveDraws) files['beta-diversity-draws.tsv'] = drawLines(['group', 'other', 'measure'], beta);
  files['bray-curtis.tsv'] = matrixLines(groups, meanDistances.bray_curtis);
  files['bray-curtis-rates.tsv'] = matrixLines(groups, meanDistances.bray_curtis_rates);
  if (unifrac) files['weighted-unifrac.tsv'] = matrixLines(groups, unifrac.meanDistances);
  return {
    ...files,
    ...(ordination && ordinationFiles(ordination)),
    ...(unifrac?.ordination && ordinationFiles(unifrac.ordination, 'weighted-unifrac-')),
  };
}

function featureHeader({ study }: Run) {
  return study.table.taxonomy ? (['feature', 'taxonomy'] as const) : (['feature'] as const);
}

async function* localLines(run: Run, { local }: Abundance): AsyncGenerator<string> {
  const names = [...featureHeader(run), 'group', 'count'] as const;
  const values = ['observed', ...SUMMARY_COLUMNS] as const;
  yield formatRow([...names, 'quantity', ...values, 'level']);
  for await (const cell of local) {
    const place = names.map((name) => cell[name]);
    const line = (quantity: 'rate' | 'share') =>
      formatRow([...place, quantity, ...values.map((name) => cell[quantity][name]), cell.level]);
    yield line('rate') + line('share');
  }
}

function* shareLines({ study, counts }: Run, { shares }: Abundance): Generator<string> {
  yield formatRow(['feature', ...counts.groupNames]);
  let row = 0;
  for (const own of shares) yield formatRow([study.table.featureIds[row++], ...own]);
}

export function taxaFiles({ rank, rows }: TaxonShares): Files {
  const columns = ['taxon', 'lineage', 'group', 'reads', 'observed', ...SUMMARY_COLUMNS] as const;
  return { [taxaFile(rank)]: tableLines(columns, rows.flat()) };
}

export function abundanceFiles(run: Run, result: Abundance) {
  const feature = featureHeader(run);
  const wide = ['reads', 'groups_present', 'quantity', ...SUMMARY_COLUMNS] as const;
  const evidence = ['groups_present', 'rate', 'effort', 'expected_reads', 'detection'] as const;
  return {
    'abundance.tsv': localLines(run, result),
    'global-abundance.tsv': tableLines([...feature, ...wide], result.global),
    ...(result.habitats && {
      'habitat-abundance.tsv': tableLines([...feature, 'habitat', ...wide], result.habitats),
    }),
    'shares.tsv': shareLines(run, result),
    ...(result.taxa && taxaFiles(result.taxa)),
    'zeros.tsv': tableLines([...feature, 'group', ...evidence, 'level'], result.zeros),
  };
}

export function clusterFiles(run: Run, { cells }: Clusters): Files {
  function* members() {
    for (const { feature, group, examples } of cells) {
      for (const [draw, { counts, rates }] of examples.entries()) {
        for (const [i, count] of counts.entries()) {
          yield { feature, group, draw: draw + 1, cluster: i + 1, count, rate: rates[i] };
        }
      }
    }
  }
  const numbers = cells.map((cell) => ({ ...cell, ...cell.clusters }));
  const columns = ['feature', 'group', 'draw', 'cluster', 'count', 'rate'] as const;
  return {
    'clusters.tsv': tableLines(
      [...featureHeader(run), 'group', 'count', ...SUMMARY_COLUMNS],
      numbers,
    ),
    'cluster-draws.tsv': tableLines(columns, members()),
  };
}
