import { InputError } from '../../common/errors.js';
import type { Remarks } from '../remarks.js';
import { parseNumber } from '../text/numbers.js';
import type { SparseCounts } from '../types.js';
import { quote, withCommas } from '../../common/wording.js';

/** Rows and columns headed as totals: kept out of the counts, and checked against them. */
export class NamedTotals {
  private readonly sums = new Map<string, number>();

  add(side: 'row' | 'column', name: string, cell = ''): void {
    const key = `${side} ${quote(name)}`;
    const number = parseNumber(cell);
    // A total is whole, so 1,234 is no fraction. An uncomputed formula leaves the sum unknown.
    const value = number ? Math.round(number.value * (number.ambiguous ? 1000 : 1)) : NaN;
    this.sums.set(key, (this.sums.get(key) ?? 0) + value);
  }

  check(cells: SparseCounts, place: string, remarks: Remarks): void {
    const reads = cells.count.reduce((sum, count) => sum + count, 0);
    for (const [key, sum] of this.sums) {
      const figures = `adds up to ${withCommas(sum)} and the counts to ${withCommas(reads)}`;
      if (sum < reads) {
        throw new InputError(
          `${place}: the ${key} is named like a total, but it ${figures}. ` +
            'Use --leave-out for it if it is an old total, or for any row or column that is not ' +
            'counts. Rename it if it is data.',
        );
      }
      if (sum > reads) {
        remarks.warn(
          `Left out the ${key} as a total, though it ${figures}. Rename it if it is data.`,
        );
      } else remarks.note(`Left out the ${key}, which holds totals.`);
    }
  }
}
