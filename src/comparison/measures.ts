// The measures of a result of `diversity` that are compared.
import { placesOf } from '../common/places.js';
import { pairCount, pairIndex } from '../posterior/kernels/rates.js';
import type { AlphaDiversity, Diversity } from '../posterior/types.js';
import type { Distances } from './mean-distance.js';

/** For each measure, one row for every group of the run. Coverage describes the sequencing. */
export function alphaSeries({ alpha }: Diversity): Map<string, AlphaDiversity[]> {
  const places = placesOf(alpha.map(({ measure }) => measure));
  places.delete('coverage');
  return new Map(Array.from(places, ([measure, some]) => [measure, some.map((i) => alpha[i])]));
}

/** Distances on rates are left out, since depth alone moves them. */
export function distanceSeries({ beta, groups }: Diversity): Map<string, Distances> {
  const series = new Map<string, Distances>();
  for (let first = 0; first < beta.length; first += pairCount(groups.length)) {
    series.set(
      beta[first].measure,
      (j, k) => beta[first + pairIndex(groups.length, Math.min(j, k), Math.max(j, k))],
    );
  }
  series.delete('bray_curtis_rates');
  return series;
}
