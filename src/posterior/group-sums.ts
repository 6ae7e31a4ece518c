import { SUM, SUM_FIELDS } from './kernels/rates.js';

/** The sums of `SUM` over all of a group's species. */
export interface GroupSums {
  peak: number;
  total: number;
  weightedLog: number;
  squares: number;
  unseen: number;
  powers: number[];
}

export function emptySums(orders: readonly number[]): GroupSums {
  const powers = orders.map(() => 0);
  return { peak: -1e30, total: 0, weightedLog: 0, squares: 0, unseen: 0, powers };
}

/** Adds `more` to `sums`, moving both to the higher peak. */
export function mergeSums(sums: GroupSums, more: GroupSums, orders: readonly number[]): GroupSums {
  const peak = Math.max(sums.peak, more.peak);
  const [oldShift, newShift] = [sums.peak - peak, more.peak - peak];
  const [old, fresh] = [Math.exp(oldShift), Math.exp(newShift)];
  sums.weightedLog =
    old * (sums.weightedLog + oldShift * sums.total) +
    fresh * (more.weightedLog + newShift * more.total);
  sums.total = old * sums.total + fresh * more.total;
  sums.squares = old * old * sums.squares + fresh * fresh * more.squares;
  sums.unseen = old * sums.unseen + fresh * more.unseen;
  orders.forEach((order, i) => {
    sums.powers[i] =
      Math.exp(order * oldShift) * sums.powers[i] + Math.exp(order * newShift) * more.powers[i];
  });
  sums.peak = peak;
  return sums;
}

/** Adds a kernel's records to the groups' sums. */
export function addSums(groups: GroupSums[], records: ArrayLike<number>, orders: number[]): void {
  for (let at = 0, index = 0; at < records.length; at += SUM_FIELDS, index++) {
    const more = {
      peak: records[at + SUM.peak],
      total: records[at + SUM.total],
      weightedLog: records[at + SUM.weightedLog],
      squares: records[at + SUM.squares],
      unseen: records[at + SUM.unseen],
      powers: orders.map((_, i) => records[at + SUM.powers + i]),
    };
    mergeSums(groups[index % groups.length], more, orders);
  }
}

/** The same sums of plain positive values. */
export function sumsOf(values: ArrayLike<number>, orders: readonly number[]): GroupSums {
  const sums = emptySums(orders);
  const largest = Array.from(values).reduce((a, b) => Math.max(a, b), 0);
  sums.peak = Math.log(largest);
  for (let i = 0; i < values.length; i++) {
    const relative = values[i] / largest;
    sums.total += relative;
    sums.weightedLog += relative * Math.log(relative);
    sums.squares += relative * relative;
    orders.forEach((order, k) => (sums.powers[k] += relative ** order));
  }
  return sums;
}

export function logTotal({ peak, total }: GroupSums): number {
  return peak + Math.log(total);
}
