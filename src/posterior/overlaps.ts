// Σ min(x_j, x_k) over many rows x, for all pairs of groups. Here min(x, y) is (x + y − |x − y|) / 2,
// which has no branch for the processor to mispredict.

import { pairCount, pairIndex } from './kernels/rates.js';

// Full rows wait until there are this many, and then stay in the cache while all pairs are summed.
// At a power of two the groups would compete for the same lines of the cache.
const SPAN = 136;
/** A row is full if more than this share of the groups hold something. */
const FULL = 0.4;

export class Overlaps {
  /** Twice the sums. */
  private readonly doubled: Float64Array;
  /** By group, then by row. The spare groups let the last pairs be taken four at a time too. */
  private readonly waiting: Float64Array;
  private readonly waitingTotals: Float64Array;
  private waitingRows = 0;
  private readonly holders: Uint32Array;

  /** A value of at most its group's `least` may be taken for 0. */
  constructor(private readonly least: Float64Array) {
    const groups = least.length;
    this.doubled = new Float64Array(pairCount(groups));
    this.waiting = new Float64Array((groups + 3) * SPAN);
    this.waitingTotals = new Float64Array(groups);
    this.holders = new Uint32Array(groups);
  }

  add(row: Float64Array): void {
    const { least, holders, doubled, waiting, waitingTotals } = this;
    const groups = least.length;
    let size = 0;
    for (let j = 0; j < groups; j++) {
      holders[size] = j;
      size += +(row[j] > least[j]);
    }
    if (size > FULL * groups) {
      for (let j = 0; j < groups; j++) {
        waiting[j * SPAN + this.waitingRows] = row[j];
        waitingTotals[j] += row[j];
      }
      if (++this.waitingRows === SPAN) this.flush();
      return;
    }
    for (let a = 0; a < size; a++) {
      const offset = pairIndex(groups, holders[a], 0);
      const x = row[holders[a]];
      for (let b = a + 1; b < size; b++) {
        const y = row[holders[b]];
        doubled[offset + holders[b]] += x + y - Math.abs(x - y);
      }
    }
  }

  /** In `pairIndex` order. */
  sums(): Float64Array {
    this.flush();
    return this.doubled.map((sum) => sum / 2);
  }

  private flush(): void {
    const { waiting, waitingTotals: totals, waitingRows, doubled } = this;
    const groups = totals.length;
    const gaps = new Float64Array(4);
    for (let j = 0, pair = 0; j < groups; j++) {
      for (let first = j + 1; first < groups; first += 4) {
        fourGaps(waiting, j * SPAN, first * SPAN, waitingRows, gaps);
        for (let k = first; k < Math.min(first + 4, groups); k++) {
          doubled[pair++] += totals[j] + totals[k] - gaps[k - first];
        }
      }
    }
    totals.fill(0);
    this.waitingRows = 0;
  }
}

/** Σ |x − y| of one group against four in a row. Four sums at once do not wait for each other. */
function fourGaps(
  values: Float64Array,
  own: number,
  others: number,
  rows: number,
  into: Float64Array,
) {
  let a = 0;
  let b = 0;
  let c = 0;
  let d = 0;
  for (let i = 0; i < rows; i++) {
    const x = values[own + i];
    a += Math.abs(x - values[others + i]);
    b += Math.abs(x - values[others + SPAN + i]);
    c += Math.abs(x - values[others + 2 * SPAN + i]);
    d += Math.abs(x - values[others + 3 * SPAN + i]);
  }
  into[0] = a;
  into[1] = b;
  into[2] = c;
  into[3] = d;
}
