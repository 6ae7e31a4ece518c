// One draw of the species that the table lacks. Those whose reads were dropped are finitely many,
// and are listed. Those with no read at all may be endless, and are kept as an intensity.
import { exp } from '../numeric/quick.js';
import type { Stream } from '../random/stream.js';
import type { Community } from './community.js';
import { drawDroppedSpecies, type ClusteredCell } from './dropped-reads.js';
import type { Levy } from './parameters.js';
import type { RateWeights } from './rate-grid.js';

/** Σ H, Σ H² and Σ H³ over a set of species. */
export type Moments = [number, number, number];

export interface UnseenSpecies {
  dropped: { logGlobal: number; cells: ClusteredCell[] }[];
  /** The global rates of the others. */
  silent: RateWeights;
  /** The expected moments of both kinds in each habitat. */
  byHabitat: Moments[];
  /** The same for each group, without the species that had reads in it. */
  unread: Moments[];
}

function addPowers(into: Moments, rate: number, weight: number, shape = Infinity): void {
  const second = weight * rate * rate * (1 + 1 / shape);
  into[0] += weight * rate;
  into[1] += second;
  into[2] += second * rate * (1 + 2 / shape);
}

export function momentsOf(rates: Float64Array, weights: RateWeights): Moments {
  const moments: Moments = [0, 0, 0];
  weights.forEach((weight, node) => addPowers(moments, rates[node], weight));
  return moments;
}

/**
 * The generalised gamma measure whose jumps have these moments. In the plain model the unseen
 * species' rates are exactly one such.
 */
export function levyWith([first, second, third]: Moments): Levy {
  if (!(first > 0 && second > 0 && third > 0)) return { alpha: 0, theta: 0, zeta: 1 };
  const mean = second / first;
  const zeta = 1 / Math.max(third / second - mean, mean / 30);
  return { alpha: 1 - mean * zeta, theta: first * zeta ** (mean * zeta), zeta };
}

export function drawUnseenSpecies(stream: Stream, community: Community): UnseenSpecies {
  const { grid, kappas, shape, layout } = community;
  const silent = grid.pool.map((weight, node) => {
    const log = kappas.reduce(
      (sum, kappa) => sum + community.logSilence(grid.rates[node], kappa),
      0,
    );
    return weight * Math.exp(log);
  });
  const all = silent.slice();
  const withReads = kappas.map(() => new Float64Array(all.length));
  const byHabitat = kappas.map((): Moments => [0, 0, 0]);
  const unread = community.zeros.map((): Moments => [0, 0, 0]);
  const latest = new Int32Array(kappas.length).fill(-1);
  const dropped: UnseenSpecies['dropped'] = [];
  drawDroppedSpecies(stream, community, (logGlobal, cells) => {
    grid.add(all, logGlobal);
    for (const { group, logRate } of cells) {
      const k = layout.habitatOf[group];
      const rate = exp(logRate);
      addPowers(unread[group], rate, -1);
      if (latest[k] === dropped.length) continue;
      latest[k] = dropped.length;
      grid.add(withReads[k], logGlobal);
      addPowers(byHabitat[k], rate, 1);
    }
    dropped.push({ logGlobal, cells });
  });
  kappas.forEach((kappa, k) => {
    // In a habitat without reads H is Gamma(a, rate a/G + κ).
    grid.rates.forEach((rate, node) => {
      const weight = Math.max(0, all[node] - withReads[k][node]);
      addPowers(byHabitat[k], rate / (1 + (rate * kappa) / shape), weight, shape);
    });
    for (const group of layout.members[k]) {
      byHabitat[k].forEach((moment, i) => (unread[group][i] += moment));
    }
  });
  return { dropped, silent, byHabitat, unread };
}
