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
import {
  exposureIn,
  missedMass,
  outlookOf,
  totalReach,
  visitOf,
  visitsOf,
  type Outlook,
  type Visit,
} from './outlook.js';
import { drawNewClusterReads, drawNewSpeciesReads } from './reads.js';
import { drawSetRate } from './scene.js';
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

function drawKnownClusterReads(
  stream: Stream,
  { start, column, count }: SparseCounts,
  strains: SparseCounts | undefined,
  { draw, exposure }: Outlook,
  visits: readonly Visit[],
  reads: Components[],
): void {
  for (const [l, logRate] of draw.logRates.entries()) {
    for (let cell = start[l]; cell < start[l + 1]; cell++) {
      const [j, n] = [column[cell], count[cell]];
      if (visits[j].exposure === 0) continue;
      const levy = draw.hyperparameters.groups[j];
      const clusters =
        strains?.count[cell] ?? drawClusterCount(stream, n, logRate, levy, exposure[j]);
      const rate = drawSetRate(stream, visits[j].levy, 0, n - levy.alpha * clusters);
      record(reads[j], l, 2, poisson(stream, visits[j].exposure * rate));
    }
  }
}

function drawDiscoveries(stream: Stream, { pool, rates }: Outlook, visits: readonly Visit[]) {
  if (missedMass(pool) * totalReach(visits) > MOST_CLUSTERS) {
    throw new InputError('A whole future sample at this effort is too large. Lower --effort.');
  }
  const reads = visits.map((): Components => new Map());
  drawNewSpeciesReads(stream, pool, visits, (v, j, n) => record(reads[j], rates.length + v, 0, n));
  visits.forEach((visit, j) => {
    drawNewClusterReads(stream, rates, visit, (l, n) => record(reads[j], l, 1, n));
  });
  return reads;
}

/** A prefix for new species that no feature of the table has. */
function freePrefix(featureIds: readonly string[]): string {
  let prefix = 'new_';
  while (featureIds.some((id) => id.startsWith(prefix))) prefix = `new_${prefix}`;
  return prefix;
}

/** Exact draws of whole future samples, cell by cell and made as they are read. Zeros are left out. */
export function* simulateFuture(run: Run, options: FutureOptions = {}): Generator<FutureCell> {
  checkRules(FUTURE_RULES, options);
  const { effort = 1, futures = 1, addedExposure = run.counts.exposure, newGroup, seed } = options;
  const { featureIds, taxonomy } = run.study.table;
  const newcomer = newGroup && settleNewGroup(run, newGroup === true ? undefined : newGroup, seed);
  const groupNames = newcomer ? [''] : run.counts.groupNames;
  const strains = observedClusterCounts(run);
  const prefix = freePrefix(featureIds);
  const draws = spreadDraws(run, futures);

  for (let future = 1; future <= futures; future++) {
    const outlook = outlookOf(run, draws[(future - 1) % draws.length]);
    const stream = streamFor('future', seed, outlook.draw).seek(future, newcomer ? 1 : 0);
    const first = newcomer?.visit(outlook.draw);
    const visits = first
      ? [visitOf(first.levy, effort * first.exposure)]
      : visitsOf(outlook.groups, exposureIn(addedExposure, outlook.draw), effort);
    const reads = drawDiscoveries(stream, outlook, visits);
    if (!newcomer) drawKnownClusterReads(stream, run.counts.cells, strains, outlook, visits, reads);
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
