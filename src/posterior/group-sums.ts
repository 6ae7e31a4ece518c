import { exp, log } from '../numeric/quick.js';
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
  const oldShift = sums.peak - peak;
  const newShift = more.peak - peak;
  const old = exp(oldShift);
  const fresh = exp(newShift);
  sums.weightedLog =
    old * (sums.weightedLog + oldShift * sums.total) +
    fresh * (more.weightedLog + newShift * more.total);
  sums.total = old * sums.total + fresh * more.total;
  sums.squares = old * old * sums.squares + fresh * fresh * more.squares;
  sums.unseen = old * sums.unseen + fresh * more.unseen;
  for (let i = 0; i < orders.length; i++) {
    sums.powers[i] =
      exp(orders[i] * oldShift) * sums.powers[i] + exp(orders[i] * newShift) * more.powers[i];
  }
  sums.peak = peak;
  return sums;
}

/** Adds a kernel's records to the groups' sums. */
export function addSums(groups: GroupSums[], records: ArrayLike<number>, orders: number[]): void {
  const more = emptySums(orders);
  for (let at = 0, index = 0; at < records.length; at += SUM_FIELDS, index++) {
    more.peak = records[at + SUM.peak];
    more.total = records[at + SUM.total];
    more.weightedLog = records[at + SUM.weightedLog];
    more.squares = records[at + SUM.squares];
    more.unseen = records[at + SUM.unseen];
    for (let i = 0; i < orders.length; i++) more.powers[i] = records[at + SUM.powers + i];
    mergeSums(groups[index % groups.length], more, orders);
  }
}

/** The same sums of plain positive values. */
export function sumsOf(values: ArrayLike<number>, orders: readonly number[]): GroupSums {
  const sums = emptySums(orders);
  let largest = 0;
  for (let i = 0; i < values.length; i++) largest = Math.max(largest, values[i]);
  sums.peak = Math.log(largest);
  for (let i = 0; i < values.length; i++) {
    const relative = values[i] / largest;
    const below = log(relative);
    sums.total += relative;
    sums.weightedLog += relative * below;
    sums.squares += relative * relative;
    for (let k = 0; k < orders.length; k++) sums.powers[k] += exp(orders[k] * below);
  }
  return sums;
}

export function logTotal({ peak, total }: GroupSums): number {
  return peak + Math.log(total);
}
