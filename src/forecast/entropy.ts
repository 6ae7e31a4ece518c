// The Shannon entropy of the local rates of new species. It has no closed form, so the species
// are drawn one by one, and the number of draws follows the work that they take.
import { drawLogLocalRate } from '../model/cell-draws.js';
import { Community } from '../model/community.js';
import { drawSeenJump } from '../model/mtp.js';
import { globalLevy, laplaceExponent, type Levy } from '../model/parameters.js';
import { mean } from '../numeric/summary.js';
import type { Stream } from '../random/stream.js';
import { poisson } from '../random/variates.js';
import { Categories } from '../random/categories.js';
import { tilted, totalReach, type Visit } from '../posterior/depth/visit.js';
import type { KeptDraw, Run } from '../run/types.js';
import { DeeperTable } from './deeper-table.js';
import { drawSetRate } from './mass.js';
import { expectedNewSpecies, isPlain, missedMass, unseenMeasures } from './outlook.js';
import { unreportedOf } from './scene.js';
import { silentPool } from './sequencer.js';

/** −Σ p log p of rates that come one at a time; 0 for none, as for one. */
class Entropy {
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

function drawUnseenEntropy(stream: Stream, pool: Levy, visits: readonly Visit[]) {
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
function entropyWork(pool: Levy, visits: readonly Visit[]): number {
  const sampled = visits.filter((visit) => visit.exposure > 0).length;
  return expectedNewSpecies(pool, visits) * sampled + missedMass(pool) * totalReach(visits);
}

/** The entropy of the species that some visits find, and the variates that it takes. */
export interface EntropyLaw {
  /**
   * The paper's U_j for each visit: over all species that the visits find together, whether or not
   * group j shows them. `pooled` is that of their rates summed with weights m_j.
   */
  together(stream: Stream, draw: KeptDraw, visits: Visit[]): { pooled: number; groups: number[] };
  /** Over only those that each group shows. */
  apart(stream: Stream, draw: KeptDraw, visits: Visit[]): number[];
  work(way: 'together' | 'apart', draws: KeptDraw[], visitsIn: (draw: KeptDraw) => Visit[]): number;
}

function plainLaw(run: Run): EntropyLaw {
  const poolOf = (draw: KeptDraw) => unseenMeasures(run, draw).pool;
  return {
    together: (stream, draw, visits) => drawUnseenEntropy(stream, poolOf(draw), visits),
    apart(stream, draw, visits) {
      const pool = poolOf(draw);
      return visits.map((visit) => drawUnseenEntropy(stream, pool, [visit]).pooled);
    },
    work(way, draws, visitsIn) {
      const workIn = (pool: Levy, visits: Visit[]) =>
        way === 'together'
          ? entropyWork(pool, visits)
          : visits.reduce((sum, visit) => sum + entropyWork(pool, [visit]), 0);
      return mean(draws.map((draw) => workIn(poolOf(draw), visitsIn(draw))));
    },
  };
}

/** The variates that it takes to draw one species and see whether it is new. */
const WORK_PER_CANDIDATE = 12;

/** With detection or habitats the new species are those of a whole deeper table. */
function deeperTableLaw(run: Run): EntropyLaw {
  const { counts } = run;
  function entropies(stream: Stream, draw: KeptDraw, visits: Visit[], onlyShown: boolean) {
    const groups = visits.map(() => new Entropy());
    const pooled = new Entropy();
    new DeeperTable(stream, new Community(counts, draw), visits).newSpecies((species) => {
      let sum = 0;
      for (const j of (onlyShown ? species.reported : visits).keys()) {
        const { levy, exposure } = visits[j];
        if (exposure === 0) continue;
        const [count, logRate] = [species.counts.get(j) ?? 0, Math.log(species.rateIn(j))];
        if (logRate === -Infinity) continue;
        const local = Math.exp(drawLogLocalRate(stream, count, logRate, levy, exposure));
        groups[j].add(local);
        sum += exposure * local;
      }
      pooled.add(sum);
    });
    return { pooled: pooled.value, groups: groups.map((entropy) => entropy.value) };
  }
  return {
    together: (stream, draw, visits) => entropies(stream, draw, visits, false),
    apart: (stream, draw, visits) => entropies(stream, draw, visits, true).groups,
    work(way, [draw], visitsIn) {
      const [visits, community] = [visitsIn(draw), new Community(counts, draw)];
      const { detection } = draw.hyperparameters;
      const candidates =
        laplaceExponent(silentPool(community), totalReach(visits)) +
        (detection ? laplaceExponent(globalLevy(draw.hyperparameters), community.kappa) : 0);
      const rates =
        unreportedOf(run, draw).after(visits).newSpecies() *
        (way === 'together' ? visits.length : 1);
      return WORK_PER_CANDIDATE * candidates + 2 * rates;
    },
  };
}

export function entropyLawOf(run: Run): EntropyLaw {
  return isPlain(run) ? plainLaw(run) : deeperTableLaw(run);
}
