// The species that a filter on totals drops, as one group sees them. Every quantity is a power
// series in z, whose power is the species' total, paired with the chances 1 − d(t) for t ≥ 1.
import { blank } from '../../numeric/blank.js';
import type { Community } from '../../model/community.js';
import { detectionChances, LARGEST_FILTERED, type Detection } from '../../model/detection.js';
import type { Levy } from '../../model/parameters.js';
import { clusterSizes, type ZeroLaw } from '../../model/zero-law.js';
import type { Moments } from './types.js';
import { dot } from '../../numeric/linear.js';

type Series = Float64Array;
const TERMS = LARGEST_FILTERED + 1;

/** With fewer clusters than this to expect, all that is asked here is in proportion to G. */
const FEW_CLUSTERS = 1e-3;
/** A node whose chance of no read is below e to this power has no dropped total either. */
const NEGLIGIBLE = -120;

function product(one: Series, other: Series): Series {
  const result = blank(TERMS);
  for (let i = 0; i < TERMS; i++) {
    for (let k = 0; i + k < TERMS; k++) result[i + k] += one[i] * other[k];
  }
  return result;
}

/** The weights w′ for which dot(w′, x) = dot(w, factor · x). */
function absorb(weights: Series, factor: Series): Series {
  const result = blank(TERMS);
  for (let i = 0; i < TERMS; i++) {
    for (let k = 0; i + k < TERMS; k++) result[i] += weights[i + k] * factor[k];
  }
  return result;
}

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
  /** By habitat, the weights that the other habitats leave; the last is for one not sampled. */
  private readonly nodes: { rate: number; weight: number; rest: Series[] }[] = [];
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
    for (let i = first; i < rates.length; i += stride) {
      const weight = i === first ? tail + ((stride - 1) * pool[i]) / 2 : stride * pool[i];
      const silence = this.habitats.reduce(
        (sum, { kappa }) => sum + community.logSilence(rates[i], kappa),
        -rates[i],
      );
      if (silence < NEGLIGIBLE) break;
      this.nodes.push({ rate: rates[i], weight, rest: this.leaveOut(rates[i], misses) });
    }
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
  moments(habitat: number, levy: Levy, exposure: number): Moments {
    const [slope, bend] = [1, 2].map((order) => slopeSeries(levy, exposure, order));
    const [once, twice] = (this.byPower[habitat] ??= [1, 2].map((n) => this.summed(habitat, n)));
    const spread = 1 + 1 / this.community.shape;
    return {
      mean: dot(once, slope),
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

  /** (1 + G (κ − C(z)) / a)^(−a − power): a habitat's generating function, under a factor H^power. */
  private reads(rate: number, { kappa, sizes }: Clusters, power: number): Series {
    const spread = 1 / this.community.shape;
    const tilt = 1 + rate * kappa * spread;
    const series = blank(TERMS);
    series[0] = Math.exp(this.community.logSilence(rate, kappa)) / tilt ** power;
    const slope = 1 + (power - 1) * spread;
    for (let n = 1; n < TERMS; n++) {
      let sum = 0;
      for (let c = 1; c <= n; c++) sum += sizes[c] * (c * slope + n * spread) * series[n - c];
      series[n] = (rate * sum) / (tilt * n);
    }
    return series;
  }

  private leaveOut(rate: number, misses: Series): Series[] {
    const own = this.habitats.map((clusters) => this.reads(rate, clusters, 0));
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

  private integral(habitat: number, clusters: Clusters, power: number): number {
    const k = Math.min(habitat, this.habitats.length);
    return this.nodes.reduce(
      (sum, { rate, weight, rest }) =>
        sum + weight * rate ** power * dot(rest[k], this.reads(rate, clusters, power)),
      0,
    );
  }

  private summed(habitat: number, power: number): Series {
    const k = Math.min(habitat, this.habitats.length);
    const sum = blank(TERMS);
    for (const { rate, weight, rest } of this.nodes) {
      const own = absorb(rest[k], this.reads(rate, this.clustersOf(habitat), power));
      for (let t = 0; t < TERMS; t++) sum[t] += weight * rate ** power * own[t];
    }
    return sum;
  }
}
