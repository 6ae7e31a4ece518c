// The species that a group would have shown with fewer reads.
import gammaln from '@stdlib/math-base-special-gammaln';
import { sum } from '../../numeric/summary.js';
import type { Filter } from './filter.js';
import { Thinning } from './thinning.js';
import type { Moments } from './types.js';

const HALVINGS = 16;
/** The relative step of a slope. */
const STEP = 1e-3;

/** The chance that `depth` of `reads` reads, taken without replacement, hold one of `count`. */
export function rarefiedChance(count: number, reads: number, depth: number): number {
  if (reads - count < depth) return 1;
  const logChoices = (from: number) => gammaln(from + 1) - gammaln(from - depth + 1);
  return -Math.expm1(logChoices(reads - count) - logChoices(reads));
}

/** The reads that a group would report of a share of its raw reads. */
function reportedReads(counts: readonly number[], share: number, filter?: Filter): number {
  if (filter?.kind !== 'cell') return share * sum(counts);
  const thinning = new Thinning(share, filter);
  return counts.reduce((reads, count) => reads + thinning.reportedReads(count), 0);
}

/**
 * The multiple of its raw reads at which a group would report `depth`. Fewer are dropped of more,
 * so the reported reads grow faster than the raw ones; past the table they keep their last slope.
 */
export function multipleFor(counts: readonly number[], depth: number, filter?: Filter): number {
  const reads = sum(counts);
  if (filter?.kind !== 'cell' || depth === reads) return depth / reads;
  if (depth > reads) {
    return 1 + ((depth - reads) * STEP) / (reads - reportedReads(counts, 1 - STEP, filter));
  }
  let [low, high] = [depth / reads, 1];
  for (let i = 0; i < HALVINGS; i++) {
    const middle = Math.sqrt(low * high);
    if (reportedReads(counts, middle, filter) < depth) low = middle;
    else high = middle;
  }
  return high;
}

/**
 * The number of successes, from each cell's chance at a given share of the reads. A fixed number
 * of reads takes from the variance the part that their number explains.
 */
export function keptSpecies(
  chancesAt: (share: number) => number[],
  share: number,
  reads: number,
): Moments {
  const chances = chancesAt(share);
  const mean = sum(chances);
  const slope = (mean - sum(chancesAt(share * (1 - STEP)))) / (share * STEP);
  const free = sum(chances.map((chance) => chance * (1 - chance)));
  return { mean, variance: Math.max(0, free - (share * (1 - share) * slope ** 2) / reads) };
}
