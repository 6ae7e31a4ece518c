import { InputError } from '../common/errors.js';
import { checkRules } from '../common/option-rules.js';
import { drawClusterCount } from '../model/cell-draws.js';
import type { Stream } from '../random/stream.js';
import { poisson } from '../random/variates.js';
import type { Run } from '../run/types.js';
import type { SparseCounts } from '../table/types.js';
import { spreadDraws, streamFor } from './draws.js';
import { observedClusterCounts } from './known-clusters.js';
import { settleNewGroup } from './new-group.js';
import { FUTURE_RULES } from './options.js';
import { drawNewClusterReads, drawNewSpeciesReads } from './reads.js';
import { drawSetRate } from './mass.js';
import { exposureIn, isPlain, missedMass, outlookOf, type Outlook } from './outlook.js';
import { DeeperTable } from './deeper-table.js';
import { Community, populationRates } from '../model/community.js';
import { atEffort, totalReach, visitsOf, type Visit } from '../posterior/depth/visit.js';
import type { FutureCell, FutureOptions } from './types.js';

/** The clusters of new species that one future may be expected to hold. */
const MOST_CLUSTERS = 1e7;

/** The reads of one group's species in the paper's three components; new species follow the known. */
type Components = Map<number, [newSpecies: number, newClusters: number, knownClusters: number]>;

function record(reads: Components, species: number, component: number, count: number): void {
  if (count === 0) return;
  const own = reads.get(species) ?? [0, 0, 0];
  own[component] = count;
  reads.set(species, own);
}

/** Draws n − αX of a non-zero cell. */
type ShapeOf = (cell: number) => number;

function exactShapes(stream: Stream, run: Run, outlook: Outlook, strains?: SparseCounts): ShapeOf {
  const { column, count } = run.counts.cells;
  const { draw, exposure, populationOf } = outlook;
  const logRates = populationRates(draw);
  return (cell) => {
    const [j, n] = [column[cell], count[cell]];
    const levy = draw.hyperparameters.groups[j];
    const clusters =
      strains?.count[cell] ??
      drawClusterCount(stream, n, logRates[populationOf[cell]], levy, exposure[j]);
    return n - levy.alpha * clusters;
  };
}

function drawPlain(
  stream: Stream,
  run: Run,
  { pool, rates }: Outlook,
  visits: readonly Visit[],
  shapeOf: ShapeOf,
) {
  const reads = visits.map((): Components => new Map());
  drawNewSpeciesReads(stream, pool, visits, (v, j, n) => record(reads[j], rates.length + v, 0, n));
  visits.forEach((visit, j) => {
    drawNewClusterReads(stream, rates, visit, (l, n) => record(reads[j], l, 1, n));
  });
  if (visits[0].group === undefined) return reads;
  const { start, column } = run.counts.cells;
  for (let l = 0; l < rates.length; l++) {
    for (let cell = start[l]; cell < start[l + 1]; cell++) {
      const { levy, exposure } = visits[column[cell]];
      if (exposure === 0) continue;
      const rate = drawSetRate(stream, levy, 0, shapeOf(cell));
      record(reads[column[cell]], l, 2, poisson(stream, exposure * rate));
    }
  }
  return reads;
}

function drawDeeper(
  stream: Stream,
  run: Run,
  { draw }: Outlook,
  visits: readonly Visit[],
  shapeOf: ShapeOf,
) {
  const reads = visits.map((): Components => new Map());
  const table = new DeeperTable(stream, new Community(run.counts, draw), visits);
  table.knownSpecies(shapeOf, (l, j, ofShownClusters, ofOthers) => {
    record(reads[j], l, 1, ofOthers);
    record(reads[j], l, 2, ofShownClusters);
  });
  let next = draw.logRates.length;
  table.newSpecies(({ reported }) => {
    for (const [j, count] of reported) record(reads[j], next, 0, count);
    next++;
  });
  return reads;
}

/** A prefix for new species that no feature of the table has. */
function freePrefix(featureIds: readonly string[]): string {
  let prefix = 'new_';
  while (featureIds.some((id) => id.startsWith(prefix))) prefix = `new_${prefix}`;
  return prefix;
}

/**
 * Exact draws of whole future samples, cell by cell and made as they are read. Zeros are left out.
 * Under a filter they are what the reported table gains, with the dropped reads that come to light.
 */
export function* simulateFuture(run: Run, options: FutureOptions = {}): Generator<FutureCell> {
  checkRules(FUTURE_RULES, options);
  const { effort = 1, futures = 1, addedExposure = run.counts.exposure, newGroup, seed } = options;
  const { featureIds, taxonomy } = run.study.table;
  const { habitat } = options;
  const rule = { newGroup: newGroup === true ? undefined : newGroup, habitat, seed };
  const newcomer = newGroup || habitat !== undefined ? settleNewGroup(run, rule) : undefined;
  const groupNames = newcomer ? [''] : run.counts.groupNames;
  const strains = observedClusterCounts(run);
  const prefix = freePrefix(featureIds);
  const draws = spreadDraws(run, futures);

  for (let future = 1; future <= futures; future++) {
    const outlook = outlookOf(run, draws[(future - 1) % draws.length]);
    const stream = streamFor('future', seed, outlook.draw).seek(future, newcomer ? 1 : 0);
    const first = newcomer?.visit(outlook.draw);
    const visits = first
      ? [atEffort(first, effort)]
      : visitsOf(outlook.groups, exposureIn(addedExposure, outlook.draw), effort);
    if (missedMass(outlook.pool) * totalReach(visits) > MOST_CLUSTERS) {
      throw new InputError('A whole future sample at this effort is too large. Lower --effort.');
    }
    const shapeOf = exactShapes(stream, run, outlook, strains);
    const reads = (isPlain(run) ? drawPlain : drawDeeper)(stream, run, outlook, visits, shapeOf);
    for (const [j, group] of groupNames.entries()) {
      for (const [l, components] of [...reads[j]].sort((a, b) => a[0] - b[0])) {
        yield {
          future,
          effort,
          group,
          feature: featureIds[l] ?? `${prefix}${l - featureIds.length + 1}`,
          taxonomy: taxonomy?.[l],
          reads_new_species: components[0],
          reads_new_clusters: components[1],
          reads_known_clusters: components[2],
        };
      }
    }
  }
}
