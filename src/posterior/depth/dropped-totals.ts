// The species that a filter on totals drops, as one group sees them. Every quantity is a power
// series in z, whose power is the species' total, paired with the chances 1 − d(t) for t ≥ 1.
import { addInto, blank } from '../../numeric/blank.js';
import type { Community } from '../../model/community.js';
import { detectionChances, LARGEST_FILTERED, type Detection } from '../../model/detection.js';
import type { Levy } from '../../model/parameters.js';
import { absorb, product, recurringSeries, TERMS, type Series } from '../../model/total-series.js';
import { clusterSizes, type ZeroLaw } from '../../model/zero-law.js';
import type { Moments } from './types.js';
import { dot } from '../../numeric/linear.js';
import { exp } from '../../numeric/quick.js';

/** With fewer clusters than this to expect, all that is asked here is in proportion to G. */
const FEW_CLUSTERS = 1e-3;
/** A node whose chance of no read is below e to this power has no dropped total either. */
const NEGLIGIBLE = -120;

/** |ψ^(order)(M (1 − z))|, for order 1 or 2. */
function slopeSeries({ alpha, theta, zeta }: Levy, exposure: number, order: number): Series {
  const b = zeta + exposure;
  const series = blank(TERMS);
  series[0] = theta * (1 - alpha) ** (order - 1) * b ** (alpha - order);
  for (let c = 1; c < TERMS; c++) {
    series[c] = (series[c - 1] * (exposure / b) * (order - alpha + c - 1)) / c;
  }
  return series;
}

const atNode = (all: Float64Array, node: number) => all.subarray(TERMS * node, TERMS * (node + 1));

/** For each habitat's series, the weights that the others leave of `misses`; then those that all leave. */
function leaveOut(own: Series[], misses: Series): Series[] {
  const later = own.slice();
  for (let k = own.length - 2; k > 0; k--) later[k] = product(own[k], later[k + 1]);
  let earlier = misses;
  const rest = own.map((series, k) => {
    const weights = k + 1 < own.length ? absorb(earlier, later[k + 1]) : earlier;
    earlier = absorb(earlier, series);
    return weights;
  });
  return [...rest, earlier];
}

/** Some groups of one habitat: Σ κ_j, and the clusters of each size per unit of H. */
interface Clusters {
  kappa: number;
  sizes: Series;
}

export interface Sampled {
  habitat: number;
  law: ZeroLaw;
}

export class DroppedTotals {
  private readonly habitats: Clusters[] = [];
  /** The nodes of G. */
  private readonly rates: Float64Array;
  private readonly weights: number[] = [];
  /** By node and habitat, the weights that the other habitats leave; the last is for one not sampled. */
  private readonly rests: Series[][];
  private readonly counts: number[] = [];
  private readonly byPower: Series[][] = [];

  /** `groups` has all that have been sampled. */
  constructor(
    private readonly community: Community,
    detection: Detection,
    groups: readonly Sampled[],
    farthestKappa: number,
  ) {
    for (const { habitat, law } of groups) {
      while (this.habitats.length <= habitat) this.habitats.push(this.clustersOf(Infinity));
      const own = this.habitats[habitat];
      own.kappa += law.kappa;
      clusterSizes(law.levy, law.exposure, LARGEST_FILTERED).forEach((n, c) => (own.sizes[c] += n));
    }
    const misses = detectionChances(detection).map((chance, t) => (t === 0 ? 0 : 1 - chance));
    // Every second node is enough, unless τ₀ is narrow.
    const { rates, pool } = community.grid;
    const stride = community.draw.hyperparameters.alpha0 > -4 ? 2 : 1;
    const first = Math.max(0, rates.findIndex((rate) => rate * farthestKappa > FEW_CLUSTERS) - 1);
    const tail = dot(pool.subarray(0, first + 1), rates) / rates[first];
    const nodes: number[] = [];
    for (let i = first; i < rates.length; i += stride) {
      const weight = i === first ? tail + ((stride - 1) * pool[i]) / 2 : stride * pool[i];
      const silence = this.habitats.reduce(
        (sum, { kappa }) => sum + community.logSilence(rates[i], kappa),
        -rates[i],
      );
      if (silence < NEGLIGIBLE) break;
      nodes.push(rates[i]);
      this.weights.push(weight);
    }
    this.rates = Float64Array.from(nodes);
    const reads = this.habitats.map((clusters) => this.reads(clusters, 0));
    this.rests = nodes.map((_, node) =>
      leaveOut(
        reads.map((all) => atNode(all, node)),
        misses,
      ),
    );
  }

  /**
   * The dropped species that have a read in a group once it has the exposure of `later`. `now` is
   * that group as it is among `groups`, if it is.
   */
  withReads(habitat: number, now: ZeroLaw | undefined, later: ZeroLaw): number {
    const all = (this.counts[habitat] ??= this.integral(habitat, this.clustersOf(habitat), 0));
    return all - this.integral(habitat, this.silenced(habitat, now, later), 0);
  }

  /** The expected local rate there of the other dropped species. */
  rateWithoutReads(habitat: number, now: ZeroLaw | undefined, later: ZeroLaw): number {
    const slope = slopeSeries(later.levy, later.exposure, 1)[0];
    return slope * this.integral(habitat, this.silenced(habitat, now, later), 1);
  }

  /** Of all dropped species' local rate in a group, from E[σ z^N | H] = H ψ′(M (1 − z)) E[z^N | H]. */
  mean(habitat: number, levy: Levy, exposure: number): number {
    return dot(this.summed(habitat, 1), slopeSeries(levy, exposure, 1));
  }

  moments(habitat: number, levy: Levy, exposure: number): Moments {
    const [slope, bend] = [1, 2].map((order) => slopeSeries(levy, exposure, order));
    const [once, twice] = [1, 2].map((power) => this.summed(habitat, power));
    const spread = 1 + 1 / this.community.shape;
    return {
      mean: this.mean(habitat, levy, exposure),
      variance: dot(once, bend) + spread * dot(twice, product(slope, slope)),
    };
  }

  private clustersOf(habitat: number): Clusters {
    return this.habitats[habitat] ?? { kappa: 0, sizes: blank(TERMS) };
  }

  /** The habitat, with the condition that one group has no read even at the exposure of `later`. */
  private silenced(habitat: number, now: ZeroLaw | undefined, later: ZeroLaw): Clusters {
    const { kappa, sizes } = this.clustersOf(habitat);
    if (!now) return { kappa: kappa + later.kappa, sizes };
    const own = clusterSizes(now.levy, now.exposure, LARGEST_FILTERED);
    return { kappa: kappa - now.kappa + later.kappa, sizes: sizes.map((n, c) => n - own[c]) };
  }

  /** By node, G^power (1 + G (κ − C(z)) / a)^(−a − power): a habitat's generating function, under a factor H^power. */
  private reads({ kappa, sizes }: Clusters, power: number): Float64Array {
    const { community, rates } = this;
    const spread = 1 / community.shape;
    const slope = 1 + (power - 1) * spread;
    const ratios = blank(rates.length);
    for (let i = 0; i < rates.length; i++) ratios[i] = rates[i] / (1 + rates[i] * kappa * spread);
    const all = recurringSeries((n, c) => sizes[c] * ((c * slope) / n + spread), ratios);
    for (let node = 0, at = 0; node < rates.length; node++) {
      let first = exp(community.logSilence(rates[node], kappa));
      for (let i = 0; i < power; i++) first *= ratios[node];
      for (let n = 0; n < TERMS; n++) all[at++] *= first;
    }
    return all;
  }

  private integral(habitat: number, clusters: Clusters, power: number): number {
    const k = Math.min(habitat, this.habitats.length);
    const reads = this.reads(clusters, power);
    let sum = 0;
    for (let node = 0, at = 0; node < this.rests.length; node++) {
      const rest = this.rests[node][k];
      let own = 0;
      for (let n = 0; n < TERMS; n++) own += rest[n] * reads[at++];
      sum += this.weights[node] * own;
    }
    return sum;
  }

  private summed(habitat: number, power: number): Series {
    const known = (this.byPower[habitat] ??= []);
    if (known[power]) return known[power];
    const k = Math.min(habitat, this.habitats.length);
    const reads = this.reads(this.clustersOf(habitat), power);
    const sum = blank(TERMS);
    this.rests.forEach((rest, node) =>
      addInto(sum, absorb(rest[k], atNode(reads, node)), this.weights[node]),
    );
    return (known[power] = sum);
  }
}
