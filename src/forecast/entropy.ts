// The Shannon entropy of the local rates of new species. It has no closed form, so the species
// are drawn one by one, and the number of draws follows the work that they take.
import { drawSeenJump } from '../model/mtp.js';
import type { Levy } from '../model/parameters.js';
import type { Stream } from '../random/stream.js';
import { poisson } from '../random/variates.js';
import { Categories } from '../random/categories.js';
import { expectedNewSpecies, missedMass, tilted, totalReach, type Visit } from './outlook.js';
import { drawSetRate } from './scene.js';

/** −Σ p log p of rates that come one at a time; 0 for none, as for one. */
export class Entropy {
  private total = 0;
  private weightedLogs = 0;

  add(rate: number): void {
    if (!(rate > 0)) return;
    this.total += rate;
    this.weightedLogs += rate * Math.log(rate);
  }

  get value(): number {
    if (this.total === 0) return 0;
    const value = Math.log(this.total) - this.weightedLogs / this.total;
    return value < 1e-12 ? 0 : value;
  }
}

/** The local rate of a new species of which the visit shows `clusters` clusters. */
function drawLocalRate(stream: Stream, { levy, exposure }: Visit, rate: number, clusters: number) {
  let sum = drawSetRate(stream, tilted(levy, exposure), rate);
  for (let k = 0; k < clusters; k++) sum += drawSeenJump(stream, levy, exposure).rate;
  return sum;
}

/**
 * The paper's U_j for each visit: over all species that the visits find together, whether or not
 * group j shows them. `pooled` is that of their rates summed with weights m_j.
 */
export function drawUnseenEntropy(stream: Stream, pool: Levy, visits: readonly Visit[]) {
  const groups = visits.map(() => new Entropy());
  const pooled = new Entropy();
  const reach = totalReach(visits);
  const shares = new Categories(visits.map((visit) => visit.reach));
  const clusters = new Float64Array(visits.length);
  for (let left = poisson(stream, expectedNewSpecies(pool, visits)); left > 0; left--) {
    const { rate, count } = drawSeenJump(stream, pool, reach);
    clusters.fill(0);
    shares.share(stream, count, (j, own) => (clusters[j] = own));
    let sum = 0;
    for (let j = 0; j < visits.length; j++) {
      if (visits[j].exposure === 0) continue;
      const local = drawLocalRate(stream, visits[j], rate, clusters[j]);
      groups[j].add(local);
      sum += visits[j].exposure * local;
    }
    pooled.add(sum);
  }
  return { pooled: pooled.value, groups: groups.map((entropy) => entropy.value) };
}

/** The number of variates that `drawUnseenEntropy` is expected to draw. */
export function entropyWork(pool: Levy, visits: readonly Visit[]): number {
  const sampled = visits.filter((visit) => visit.exposure > 0).length;
  return expectedNewSpecies(pool, visits) * sampled + missedMass(pool) * totalReach(visits);
}
