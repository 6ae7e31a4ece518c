// A check of how much two groups share. The model gives a group's zeros their rates by one rule for
// all pairs, but real pairs share more, or less. The reads can tell: by Robbins's identity, the
// rate at which one group's zeros fill among the other's species is the rate at which its non-zero
// cells among them would empty if reads were taken away. Without a filter those are its singletons.
// Each pair gets a factor on the overlap that the model supplies, with a Gamma(ν, ν) prior whose ν
// is learnt from all pairs. Where the model fits, no factor is applied.
import gammaln from '@stdlib/math-base-special-gammaln';
import { mean, sum } from '../numeric/summary.js';
import { Stream } from '../random/stream.js';
import { gamma } from '../random/variates.js';
import type { Run } from '../run/types.js';
import { rowSums } from '../table/sparse.js';
import { chanceAt, filterOf } from './depth/filter.js';
import { pairCount, pairIndex, STREAMS } from './kernels/rates.js';
import type { Plan } from './options.js';
import { forEachZeroRow } from './zero-rows.js';

export const SHARING_NOTE =
  'Some pairs share more or fewer rare species than the model expects, so the Bray-Curtis ' +
  'distances are corrected by their smallest counts, and their intervals widened.';

const DRAWS = 16;
const SMALL_EFFORT = 1e-3;
/** The gain in log likelihood over ν = ∞ that counts as a misfit. */
const LEAST_GAIN = 4;
const SHAPES = Array.from({ length: 33 }, (_, i) => Math.exp(i / 4 - 2));

/** By pair, in cells gained or lost per unit of effort. */
interface Evidence {
  found: Float64Array;
  expected: Float64Array;
  /** The squared terms of both, over all pairs: the summed variance of their gaps, if the model fits. */
  squares: number;
}

/** One measure's Σ min(x, y) by pair, where x is a group's expected reads over its divisor. */
interface Overlap {
  divisors: ArrayLike<number>;
  /** Over the species that both groups report, and over those that only one does. */
  both: Float64Array;
  one: Float64Array;
}

/** Per unit of effort taken away, the chance that each cell becomes a zero of a known species. */
function emptyingRates({ counts: { cells }, kept }: Run): Float64Array {
  const filter = filterOf(kept);
  const stays = (n: number) => (filter ? chanceAt(filter, n - 1) / chanceAt(filter, n) : 1);
  if (filter?.kind === 'cell') return Float64Array.from(cells.count, (n) => n * (1 - stays(n)));
  const rates = new Float64Array(cells.count.length);
  rowSums(cells).forEach((total, l) => {
    for (let cell = cells.start[l]; cell < cells.start[l + 1]; cell++) {
      if (cells.count[cell] === 1) rates[cell] = stays(total);
    }
  });
  return rates;
}

function addReportedCells(run: Run, rates: Float64Array, evidence: Evidence, overlaps: Overlap[]) {
  const { start, column, count } = run.counts.cells;
  const groups = run.counts.groupNames.length;
  // A count of n stands for about n − α expected reads.
  const alphas = run.counts.groupNames.map((_, j) =>
    mean(run.kept.map(({ hyperparameters }) => hyperparameters.groups[j].alpha)),
  );
  const values = overlaps.map(({ divisors }) =>
    Float64Array.from(column, (j, cell) => (count[cell] - alphas[j]) / divisors[j]),
  );
  for (let l = 0; l + 1 < start.length; l++) {
    for (let a = start[l]; a < start[l + 1]; a++) {
      for (let b = a + 1; b < start[l + 1]; b++) {
        const pair = pairIndex(groups, column[a], column[b]);
        evidence.found[pair] += rates[a] + rates[b];
        evidence.squares += (rates[a] + rates[b]) ** 2;
        for (let i = 0; i < overlaps.length; i++) {
          overlaps[i].both[pair] += Math.min(values[i][a], values[i][b]);
        }
      }
    }
  }
}

function addZeros(run: Run, evidence: Evidence, overlaps: Overlap[]): void {
  const { exposure, groupNames, cells: reported } = run.counts;
  const { start, column, count } = reported;
  const groups = groupNames.length;
  // By the group that reports a species and then by the one that does not, so that a cell adds to one run.
  const sums = new Float64Array(3 * groups * groups);
  const values = new Float64Array(3 * groups);
  const [first, second] = overlaps.map(({ divisors }) => divisors);
  forEachZeroRow(run, { effort: SMALL_EFFORT, most: DRAWS }, (l, zeros, { rate, detection }) => {
    values.fill(0);
    let squares = 0;
    for (const k of zeros) {
      values[3 * k] = detection[k] / SMALL_EFFORT;
      values[3 * k + 1] = (rate[k] * exposure[k]) / first[k];
      values[3 * k + 2] = (rate[k] * exposure[k]) / second[k];
      squares += values[3 * k] ** 2;
    }
    evidence.squares += squares * (start[l + 1] - start[l]);
    for (let cell = start[l]; cell < start[l + 1]; cell++) {
      const j = column[cell];
      const [one, other] = [count[cell] / first[j], count[cell] / second[j]];
      for (let i = 0, at = 3 * groups * j; i < values.length; i += 3, at += 3) {
        sums[at] += values[i];
        sums[at + 1] += values[i + 1] < one ? values[i + 1] : one;
        sums[at + 2] += values[i + 2] < other ? values[i + 2] : other;
      }
    }
  });
  [evidence.expected, ...overlaps.map(({ one }) => one)].forEach((byPair, i) => {
    for (let j = 0, pair = 0; j < groups; j++) {
      for (let k = j + 1; k < groups; k++)
        byPair[pair++] = sums[3 * (groups * j + k) + i] + sums[3 * (groups * k + j) + i];
    }
  });
}

/** The ν under which the counts are likeliest as negative binomials, unless Poisson will do. */
function fitShape(found: Float64Array, expected: Float64Array): number | undefined {
  const gains = SHAPES.map((shape) => {
    const prior = shape * Math.log(shape) - gammaln(shape);
    const gain = (n: number, pair: number) =>
      prior + gammaln(shape + n) - (shape + n) * Math.log(shape + expected[pair]) + expected[pair];
    return sum(found.map(gain));
  });
  const best = Math.max(...gains);
  return best > LEAST_GAIN ? SHAPES[gains.indexOf(best)] : undefined;
}

/**
 * Corrects draws of the distances, by pair and then by draw, in place. `reads` holds each group's
 * expected reads, dropped ones included. Says whether the model needed it.
 */
export function correctSharing(
  run: Run,
  { draws, seed }: Plan,
  reads: ArrayLike<number>,
  distances: { shares: Float32Array; rates: Float32Array },
): boolean {
  const groups = reads.length;
  const byPair = () => new Float64Array(pairCount(groups));
  const evidence = { found: byPair(), expected: byPair(), squares: 0 };
  const overlaps = [reads, run.counts.exposure].map((divisors) => ({
    divisors,
    both: byPair(),
    one: byPair(),
  }));
  addReportedCells(run, emptyingRates(run), evidence, overlaps);
  addZeros(run, evidence, overlaps);
  // In this unit the gaps vary as Poisson counts do.
  const unit =
    evidence.squares / sum(evidence.found.map((n, i) => (n + evidence.expected[i]) / 2)) || 1;
  const [found, expected] = [evidence.found, evidence.expected].map((sums) =>
    sums.map((x) => x / unit),
  );
  const shape = fitShape(found, expected);
  if (shape === undefined) return false;

  const stream = new Stream(seed, STREAMS.sharing);
  for (let j = 0, pair = 0; j < groups; j++) {
    for (let k = j + 1; k < groups; k++, pair++) {
      stream.seek(j, k);
      const factors = Array.from(
        { length: draws },
        () => gamma(stream, shape + found[pair]) / (shape + expected[pair]),
      );
      [distances.shares, distances.rates].forEach((all, i) => {
        const { divisors, both, one } = overlaps[i];
        const own = all.subarray(pair * draws, (pair + 1) * draws);
        const scale = 2 / (reads[j] / divisors[j] + reads[k] / divisors[k]);
        const supplied = Math.max(1 - mean(own) - scale * both[pair], scale * one[pair]);
        factors.forEach((factor, draw) => {
          own[draw] = Math.min(Math.max(own[draw] - (factor - 1) * supplied, 0), 1);
        });
      });
    }
  }
  return true;
}
