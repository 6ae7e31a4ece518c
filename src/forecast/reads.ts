// Exact draws of the reads that come from clusters which no sample has shown.
import { drawMtp, drawSeenJump } from '../model/mtp.js';
import type { Levy } from '../model/parameters.js';
import type { Stream } from '../random/stream.js';
import { exponential, poisson } from '../random/variates.js';
import { Categories } from '../random/categories.js';
import { totalReach, type Visit } from '../posterior/depth/visit.js';
import { drawSetRate } from './mass.js';
import { expectedNewSpecies } from './outlook.js';

/** With more clusters than this to expect, their summed rate is quicker to draw than they are. */
const FEW_CLUSTERS = 4;

function readsOfClusters(stream: Stream, { levy, exposure }: Visit, clusters: number): number {
  let reads = 0;
  for (let k = 0; k < clusters; k++) reads += drawMtp(stream, levy, exposure);
  return reads;
}

function readsOfRate(stream: Stream, visit: Visit, rate: number): number {
  const clusters = rate * visit.reach;
  if (clusters <= FEW_CLUSTERS) return readsOfClusters(stream, visit, poisson(stream, clusters));
  return poisson(stream, visit.exposure * drawSetRate(stream, visit.levy, rate));
}

/** The reads of a first cluster, and of those in the rate that is left after it. */
export function readsFromHit(stream: Stream, visit: Visit, rateLeft: number): number {
  return readsOfClusters(stream, visit, 1) + readsOfRate(stream, visit, rateLeft);
}

/**
 * New clusters of known species in one group. With the global rates laid end to end they form
 * one Poisson process, so a species that gets none costs a subtraction.
 */
export function drawNewClusterReads(
  stream: Stream,
  rates: Float64Array,
  visit: Visit,
  sink: (species: number, reads: number) => void,
): void {
  let gap = exponential(stream) / visit.reach;
  for (let l = 0; l < rates.length; l++) {
    gap -= rates[l];
    if (gap > 0) continue;
    sink(l, readsFromHit(stream, visit, -gap));
    gap = exponential(stream) / visit.reach;
  }
}

/** The species that no group has shown, numbered from 0, in all groups at once. */
export function drawNewSpeciesReads(
  stream: Stream,
  pool: Levy,
  visits: readonly Visit[],
  sink: (species: number, group: number, reads: number) => void,
): void {
  const reach = totalReach(visits);
  const shares = new Categories(visits.map((visit) => visit.reach));
  const total = poisson(stream, expectedNewSpecies(pool, visits));
  for (let species = 0; species < total; species++) {
    shares.share(stream, drawSeenJump(stream, pool, reach).count, (j, clusters) => {
      sink(species, j, readsOfClusters(stream, visits[j], clusters));
    });
  }
}
