// What the species that the table lacks add to each group's sums, under one draw.
import { drawUnreadRates, unreadLaw } from '../model/unread-rates.js';
import { drawUnseenSpecies } from '../model/unseen-species.js';
import { exp } from '../numeric/quick.js';
import { Stream } from '../random/stream.js';
import { logTiltedStable } from '../random/tilted-stable.js';
import { gamma } from '../random/variates.js';
import { emptySums, mergeSums, sumsOf, type GroupSums } from './group-sums.js';
import { STREAMS, type ScaledDraw } from './kernels/rates.js';
import { sampleOf, type UnseenSample } from './unseen-sample.js';

/** Keeps the log of a local rate finite. */
const LEAST_SIZE = 1e-40;

export interface Unseen {
  /** Σ H in each habitat. */
  habitatRates: number[];
  sample?: UnseenSample;
  /** For each group, on the kernels' scale y = (ζ + M) σ. */
  sums: GroupSums[];
  /** Each group's Σ y, with the species that gave it no read at their expectation. */
  expected: number[];
}

/** Adds species of one size e^`logSize` whose values sum to `sum`. */
function addSpecies(sums: GroupSums, orders: readonly number[], logSize: number, sum: number) {
  // Dust too fine for a float to count is kept under a peak that is not.
  const peak = Math.max(logSize, -100);
  const [total, below] = [sum * Math.exp(-peak), logSize - peak];
  const power = (order: number) => (order < 1 ? 0 : total * Math.exp((order - 1) * below));
  const more = { peak, total, weightedLog: total * below, squares: power(2), unseen: total };
  mergeSums(sums, { ...more, powers: orders.map(power) }, orders);
}

/** Power sums below order 1 are left at 0. With `rows`, a sample of so many species is made too. */
export function drawUnseen(given: ScaledDraw, orders: readonly number[] = [], rows = 0): Unseen {
  const stream = new Stream(given.seed, STREAMS.unseenSpecies, 0, given.index);
  const species = drawUnseenSpecies(stream, given.community);
  const sums = given.groups.map(() => emptySums(orders));
  const expected = given.groups.map(({ alpha, logWeightPerRate }, j) => {
    const law = unreadLaw(species.unread[j], alpha, logWeightPerRate);
    drawUnreadRates(stream, law, (logSize, sum) => addSpecies(sums[j], orders, logSize, sum));
    return law.total;
  });
  const dropped = given.groups.map((): number[] => []);
  for (const { cells } of species.dropped) {
    // The clusters that gave reads, and those that gave none.
    for (const { group, count, clusters, logRate } of cells) {
      const { alpha, logWeightPerRate } = given.groups[group];
      const silent = exp(logTiltedStable(stream, alpha, logRate + logWeightPerRate));
      const size = gamma(stream, count - alpha * clusters) + silent;
      dropped[group].push(Math.max(size, LEAST_SIZE));
      expected[group] += size;
    }
  }
  dropped.forEach((sizes, j) => {
    if (sizes.length === 0) return;
    const own = sumsOf(sizes, orders);
    const powers = own.powers.map((power, i) => (orders[i] < 1 ? 0 : power));
    mergeSums(sums[j], { ...own, unseen: own.total, powers }, orders);
  });
  const sampled = rows > 0 && species.silent.some((weight) => weight > 0);
  const habitatRates = species.byHabitat.map(([rate]) => rate);
  return {
    habitatRates,
    sums,
    expected,
    sample: sampled ? sampleOf(given, species, rows) : undefined,
  };
}

/** Each group's sums over its whole community. */
export function withUnseen(table: GroupSums[], { sums }: Unseen, orders: readonly number[] = []) {
  return table.map((own, j) => mergeSums({ ...own, powers: [...own.powers] }, sums[j], orders));
}
