// The means of zero-means.ts for a whole table under a few draws. Each draw's are tabulated on its
// grid, by node and then by group, so that a feature's row is a few runs of memory.
import { Community, layoutOf } from '../model/community.js';
import type { RateGrid } from '../model/rate-grid.js';
import type { Run } from '../run/types.js';
import { zeroTables, type ZeroMeans } from './zero-means.js';
import { keptDraw } from './rate-draws.js';

/** By node, then by the groups in their `order`: the rate, and then the chance of detection. */
function byNode(ofGroups: ZeroMeans[], order: readonly number[]): Float64Array {
  const nodes = ofGroups[0].rate.length;
  const all = new Float64Array(2 * order.length * nodes);
  for (let node = 0, at = 0; node < nodes; node++) {
    for (const j of order) {
      all[at++] = ofGroups[j].rate[node];
      all[at++] = ofGroups[j].detection[node];
    }
  }
  return all;
}

/** One draw's tables of one kind, and the log rates at which they are read. */
interface Lookup {
  grid: RateGrid;
  logRates: Float32Array;
  values: Float64Array;
  /** By node, the largest chance of detection in any group. */
  highest: Float64Array;
}

function lookup(grid: RateGrid, logRates: Float32Array, ofGroups: ZeroMeans[], order: number[]) {
  const highest = grid.rates.map((_, node) =>
    ofGroups.reduce((most, { detection }) => Math.max(most, detection[node]), 0),
  );
  return { grid, logRates, values: byNode(ofGroups, order), highest };
}

/** Adds each draw's values at one of its log rates to the `sums` from `first` up to `end`. */
function addDraws(lookups: Lookup[], at: number, sums: Float64Array, first: number, end: number) {
  for (const { grid, logRates, values } of lookups) {
    const { node, lower, upper } = grid.locate(logRates[at]);
    const below = node * sums.length;
    const above = below + sums.length;
    for (let i = first; i < end; i++)
      sums[i] += lower * values[below + i] + upper * values[above + i];
  }
}

function highestChance(lookups: Lookup[], at: number): number {
  let sum = 0;
  for (const { grid, logRates, highest } of lookups) sum += grid.valueAt(highest, logRates[at]);
  return sum / lookups.length;
}

interface Search {
  effort: number;
  /** The most kept draws to use. */
  most: number;
  /** A feature may be passed over if none of its zeros has a greater chance of detection than this. */
  floor?: () => number;
}

/**
 * Visits every feature with its zero groups and their means. The means are indexed by group, and
 * all is good only during the visit.
 */
export function forEachZeroRow(
  run: Run,
  { effort, most, floor }: Search,
  visit: (row: number, zeros: readonly number[], means: ZeroMeans) => void,
): void {
  const { cells, groupNames } = run.counts;
  const { members, populations } = layoutOf(run.counts);
  const order = members.flat();
  const size = Math.min(most, run.kept.length);
  const [byRate, byGlobalRate]: Lookup[][] = [[], []];
  for (let index = 0; index < size; index++) {
    const community = new Community(run.counts, keptDraw(run, index, size));
    const tables = groupNames.map((_, j) => zeroTables(community, j, effort));
    const { grid, logRates, draw } = community;
    const ofKind = (kind: keyof (typeof tables)[number]) => tables.map((own) => own[kind]);
    byRate.push(lookup(grid, logRates, ofKind('byRate'), order));
    if (members.length > 1)
      byGlobalRate.push(lookup(grid, draw.logRates, ofKind('byGlobalRate'), order));
  }
  const sums = new Float64Array(2 * order.length);
  const means = { rate: new Float64Array(order.length), detection: new Float64Array(order.length) };
  const reportedBy = new Int32Array(order.length).fill(-1);

  const isBelow = (l: number, least: number) => {
    for (let at = populations.start[l]; at < populations.start[l + 1]; at++)
      if (highestChance(byRate, at) > least) return false;
    return members.length === 1 || highestChance(byGlobalRate, l) <= least;
  };
  for (let l = 0; l + 1 < cells.start.length; l++) {
    if (floor && isBelow(l, floor())) continue;
    sums.fill(0);
    // The habitats without reads since the last with some are one run.
    let [empty, next] = [0, 0];
    for (let k = 0, at = populations.start[l]; at < populations.start[l + 1]; k++) {
      const first = next;
      next += 2 * members[k].length;
      if (populations.habitat[at] !== k) continue;
      if (empty < first) addDraws(byGlobalRate, l, sums, empty, first);
      addDraws(byRate, at++, sums, first, next);
      empty = next;
    }
    if (empty < sums.length) addDraws(byGlobalRate, l, sums, empty, sums.length);

    for (let cell = cells.start[l]; cell < cells.start[l + 1]; cell++)
      reportedBy[cells.column[cell]] = l;
    const zeros: number[] = [];
    for (let i = 0; i < order.length; i++) {
      const j = order[i];
      if (reportedBy[j] === l) continue;
      zeros.push(j);
      means.rate[j] = sums[2 * i] / size;
      means.detection[j] = Math.min(sums[2 * i + 1] / size, 1);
    }
    visit(l, zeros, means);
  }
}
