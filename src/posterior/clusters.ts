import { InputError } from '../common/errors.js';
import { DEFAULT_SEED, Stream } from '../random/stream.js';
import { summarise } from '../numeric/summary.js';
import type { Run } from '../run/types.js';
import { counted } from '../common/wording.js';
import { drawClusterCount, drawClusters } from '../model/cell-draws.js';
import { layoutOf, populationRates } from '../model/community.js';
import { STREAMS } from './kernels/rates.js';
import { affordableDraws, checkOptions } from './options.js';
import { pacer } from '../common/pace.js';
import { featureColumns, selectCells, type Selection } from './selection.js';
import type { CellClusters, ClusterOptions, Clusters } from './types.js';
import { keptDraw } from './rate-draws.js';

const USUAL_DRAWS = 200;

/** The work of one draw of a cell's clusters on the CPU, in the units of `affordableDraws`. */
const CELL_WORK = 100;

function cellsWithReads({ counts }: Run, { features, groups }: Selection) {
  const { start, column, count } = counts.cells;
  const chosen = new Set(groups);
  return Array.from(features).flatMap((row) =>
    Array.from(column.subarray(start[row], start[row + 1]), (group, i) => ({
      row,
      group,
      count: count[start[row] + i],
      cell: start[row] + i,
    })).filter(({ group }) => chosen.has(group)),
  );
}

/** The latent clusters of each non-zero cell, by feature and then by group. */
export async function latentClusters(run: Run, options: ClusterOptions = {}): Promise<Clusters> {
  checkOptions('clusters', options);
  if (run.settings.speciesRank !== undefined) {
    throw new InputError(
      'In a run with --species-rank the clusters are the observed strains: see strains.tsv.',
    );
  }
  const cells = cellsWithReads(run, selectCells(run, options));
  const { examples: wanted = 1, seed = DEFAULT_SEED } = options;
  const { draws = Math.max(wanted, affordableDraws(CELL_WORK * cells.length, USUAL_DRAWS)) } =
    options;
  if (wanted > draws) {
    throw new InputError(
      `${wanted} draws of the clusters cannot be given of ${draws}. Raise --draws.`,
    );
  }
  const given = Array.from({ length: draws }, (_, index) => ({
    kept: keptDraw(run, index, draws),
    stream: new Stream(seed, STREAMS.clusters, 0, index),
  }));
  const { ofCell } = layoutOf(run.counts).populations;
  const pace = pacer(options, 'Drawing clusters', cells.length);
  const results: CellClusters[] = [];
  for (const { row, group, count, cell: at } of cells) {
    const examples: CellClusters['examples'] = [];
    const numbers = given.map(({ kept, stream }, index) => {
      const levy = kept.hyperparameters.groups[group];
      const logRate = populationRates(kept)[ofCell[at]];
      const cell = [count, logRate, levy, run.counts.exposure[group]] as const;
      stream.seek(row, group);
      if (index >= wanted) return drawClusterCount(stream, ...cell);
      examples.push(drawClusters(stream, ...cell));
      return examples[index].counts.length;
    });
    results.push({
      ...featureColumns(run, row),
      group: run.counts.groupNames[group],
      count,
      clusters: summarise(numbers),
      examples,
    });
    await pace(results.length);
  }
  const note =
    `The numbers of clusters rest on ${counted(draws, 'draw')}. Clusters are a device of the ` +
    'model, not observed strains, and those of one draw do not match those of another.';
  return { drawCount: draws, cells: results, notes: [note] };
}
