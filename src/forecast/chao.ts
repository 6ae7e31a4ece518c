// The extrapolations of Chao et al. (2014) that iNEXT uses.
import type { SparseCounts } from '../table/types.js';

/** The new species in `more` further units, from the number of units that hold each species. */
function extrapolate(frequencies: Iterable<number>, units: number, more: number): number {
  let once = 0;
  let twice = 0;
  for (const frequency of frequencies) {
    if (frequency === 1) once++;
    if (frequency === 2) twice++;
  }
  const ratio = twice > 0 ? once ** 2 / (2 * twice) : (once * (once - 1)) / 2;
  const unseen = ((units - 1) / units) * ratio;
  if (!(unseen > 0)) return 0;
  const chancePerUnit = once / (units * unseen + once);
  return -unseen * Math.expm1(more * Math.log1p(-chancePerUnit));
}

/** In further reads. `totals` holds each species' count. */
export function chao1NewSpecies(totals: Iterable<number>, moreReads: number): number {
  const counts = [...totals];
  const reads = counts.reduce((sum, count) => sum + count, 0);
  return extrapolate(counts, reads, moreReads);
}

/** In further samples. */
export function chao2NewSpecies({ start }: SparseCounts, samples: number, more: number): number {
  const incidences = start.subarray(1).map((end, l) => end - start[l]);
  return extrapolate(incidences, samples, more);
}
