// How many species the pipeline is expected to report, at any exposures.
import { addInto, blank, copied } from '../numeric/blank.js';
import type { Community } from './community.js';
import { detectionChances, LARGEST_FILTERED } from './detection.js';
import { globalLevy, laplaceExponent } from './parameters.js';
import { type RateWeights } from './rate-grid.js';
import { recurringSeries, TERMS, type Series } from './total-series.js';
import { clusterSizes, type ZeroLaw } from './zero-law.js';
import { dot } from '../numeric/linear.js';

/** Nodes at which a dropped total is less likely than e to this power are passed over. */
const NEGLIGIBLE = -200;

const [terms, slopes] = [new Float64Array(TERMS), new Float64Array(TERMS)];

/** Σ_(t ≥ 1) (1 − d(t)) [zᵗ] e^K(z). */
function droppedChance(exponent: Series, chances: Float64Array): number {
  if (exponent[0] < NEGLIGIBLE) return 0;
  terms[0] = Math.exp(exponent[0]);
  let sum = 0;
  for (let n = 1; n < TERMS; n++) {
    slopes[n] = n * exponent[n];
    let term = 0;
    for (let c = n; c > 0; c--) term += slopes[c] * terms[n - c];
    sum += (1 - chances[n]) * (terms[n] = term / n);
  }
  return sum;
}

function addReads(exponents: Series[], reads: Float64Array | undefined, sign: number): void {
  for (let node = 0; reads && node < exponents.length; node++) {
    for (let n = 1; n < TERMS; n++) exponents[node][n] += sign * reads[TERMS * node + n];
  }
}

/** More sampling of some groups: a fitted one at M + m, or a further one. */
export interface Deepening {
  habitat: number;
  /** The fitted group, whose zeros `after` replaces. */
  group?: number;
  after: ZeroLaw;
}

/** A call costs in proportion to the groups that change, so it can be made for each group. */
export class ReportedSpecies {
  /** The expected number at the table's own exposures. */
  readonly now: number;
  /** d(t), under a filter on totals. */
  private readonly chances: Float64Array | undefined;
  /** By node of G, the log of the generating function of a species' total. */
  private readonly exponents: Series[];
  private readonly sizes: Series[];
  /** By habitat, as `readsOf` gives them. */
  private readonly reads: (Float64Array | undefined)[] = [];

  constructor(private readonly community: Community) {
    const { detection } = community.draw.hyperparameters;
    this.chances = detection?.kind === 'total' ? detectionChances(detection) : undefined;
    const length = this.chances ? TERMS : 1;
    this.exponents = Array.from(community.grid.rates, () => blank(length));
    this.sizes = community.layout.members.map((groups, k) => {
      const sizes = blank(length);
      for (const j of groups) this.addSizes(sizes, community.zeros[j], 1);
      community.logEmpty(k).forEach((log, node) => (this.exponents[node][0] += log));
      this.reads[k] = this.readsOf(sizes, community.kappas[k]);
      addReads(this.exponents, this.reads[k], 1);
      return sizes;
    });
    this.now = this.count(this.exponents, community.kappa);
  }

  /**
   * The Poisson mean of the species that the changes add to the table. A habitat past the last is
   * one that no group has sampled.
   */
  gain(changes: readonly Deepening[]): number {
    const { community } = this;
    const { rates } = community.grid;
    const exponents = this.exponents.map(copied);
    let totalKappa = community.kappa;
    for (const k of new Set(changes.map(({ habitat }) => habitat))) {
      const sampled = k < this.sizes.length;
      const logZero = copied(community.habitatLogZero(k));
      const sizes = sampled ? copied(this.sizes[k]) : blank(this.sizes[0].length);
      const before = sampled ? community.kappas[k] : 0;
      let kappa = before;
      for (const { habitat, group, after } of changes) {
        if (habitat !== k) continue;
        kappa += after.kappa;
        this.addSizes(sizes, after, 1);
        addInto(logZero, after.logChances(rates));
        if (group === undefined) continue;
        kappa -= community.zeros[group].kappa;
        this.addSizes(sizes, community.zeros[group], -1);
        addInto(logZero, community.groupLogZero(group), -1);
      }
      totalKappa += kappa - before;
      const [earlier, later] = [community.logEmpty(k), community.overHabitatFactor(logZero, kappa)];
      for (let node = 0; node < rates.length; node++)
        exponents[node][0] += later[node] - earlier[node];
      addReads(exponents, this.readsOf(sizes, kappa), 1);
      addReads(exponents, this.reads[k], -1);
    }
    return Math.max(0, this.count(exponents, totalKappa) - this.now);
  }

  /** The global rates of all species that the table lacks, under any filter. */
  unreported(): RateWeights {
    const { chances, exponents } = this;
    return this.community.grid.pool.map((weight, node) => {
      const dropped = chances ? droppedChance(exponents[node], chances) : 0;
      return weight * (Math.exp(exponents[node][0]) + dropped);
    });
  }

  private addSizes(sum: Series, { levy, exposure }: ZeroLaw, sign: number): void {
    if (!this.chances) return;
    clusterSizes(levy, exposure, LARGEST_FILTERED).forEach((size, c) => (sum[c] += sign * size));
  }

  /** By node, a habitat's part of the terms in z: G C(z), or −a log(1 − G C(z) / (a + Gκ)). Each series' first is void. */
  private readsOf(sizes: Series, kappa: number): Float64Array | undefined {
    if (!this.chances) return undefined;
    const { shape, grid } = this.community;
    return recurringSeries(
      (n, c) => sizes[c] * (c === n ? 1 : (n - c) / (n * shape)),
      grid.rates.map((rate) => rate / (1 + (rate * kappa) / shape)),
    );
  }

  /** Ψ₀(κ) less the species that habitats and filters keep out, so the plain model is exact. */
  private count(exponents: Series[], kappa: number): number {
    const { chances } = this;
    const { grid, draw } = this.community;
    const lost = grid.rates.map(
      (rate, node) =>
        Math.expm1(exponents[node][0]) -
        Math.expm1(-rate * kappa) +
        (chances ? droppedChance(exponents[node], chances) : 0),
    );
    return laplaceExponent(globalLevy(draw.hyperparameters), kappa) - dot(grid.pool, lost);
  }
}
