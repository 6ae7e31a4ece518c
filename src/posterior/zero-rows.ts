// The means of zero-means.ts for a whole table under a few draws. Each draw's are tabulated on its
// grid, by node and then by group, so that a feature's row is two runs of memory.
import { Community, layoutOf } from '../model/community.js';
import type { RateGrid } from '../model/rate-grid.js';
import type { Run } from '../run/types.js';
import { zeroTables, type ZeroMeans } from './zero-means.js';
import { keptDraw } from './rate-draws.js';

function byNode(ofGroups: ZeroMeans[]): ZeroMeans {
  const turned = (kind: keyof ZeroMeans) => {
    const all = new Float64Array(ofGroups.length * ofGroups[0][kind].length);
    ofGroups.forEach((own, j) =>
      own[kind].forEach((value, node) => (all[node * ofGroups.length + j] = value)),
    );
    return all;
  };
  return { rate: turned('rate'), detection: turned('detection') };
}

/** Adds the tables' values at a log rate to the given groups' sums. */
function addAt(
  grid: RateGrid,
  logRate: number,
  tables: ZeroMeans,
  groups: readonly number[],
  sums: ZeroMeans,
) {
  const { node, lower, upper } = grid.locate(logRate);
  const width = sums.rate.length;
  const [{ rate, detection }, first] = [tables, node * width];
  for (let i = 0; i < groups.length; i++) {
    const j = groups[i];
    sums.rate[j] += lower * rate[first + j] + upper * rate[first + width + j];
    sums.detection[j] += lower * detection[first + j] + upper * detection[first + width + j];
  }
}

/**
 * Visits every feature with its zero groups and their means, over at most `most` kept draws. The
 * means are indexed by group, and all is good only during the visit.
 */
export function forEachZeroRow(
  run: Run,
  { effort, most }: { effort: number; most: number },
  visit: (row: number, zeros: readonly number[], means: ZeroMeans) => void,
): void {
  const { cells, groupNames } = run.counts;
  const { members, populations } = layoutOf(run.counts);
  const size = Math.min(most, run.kept.length);
  const draws = Array.from({ length: size }, (_, index) => {
    const community = new Community(run.counts, keptDraw(run, index, size));
    const tables = groupNames.map((_, j) => zeroTables(community, j, effort));
    const { grid, logRates, draw } = community;
    const [byRate, byGlobalRate] = [
      byNode(tables.map((own) => own.byRate)),
      byNode(tables.map((own) => own.byGlobalRate)),
    ];
    return { grid, logRates, logGlobals: draw.logRates, byRate, byGlobalRate };
  });
  const means = {
    rate: new Float64Array(groupNames.length),
    detection: new Float64Array(groupNames.length),
  };
  const reportedBy = new Int32Array(groupNames.length).fill(-1);

  for (let l = 0; l + 1 < cells.start.length; l++) {
    for (let cell = cells.start[l]; cell < cells.start[l + 1]; cell++)
      reportedBy[cells.column[cell]] = l;
    means.rate.fill(0);
    means.detection.fill(0);
    const [zeros, empty]: number[][] = [[], []];
    for (let k = 0, at = populations.start[l]; k < members.length; k++) {
      if (at === populations.start[l + 1] || populations.habitat[at] !== k) {
        for (const j of members[k]) empty.push(j);
        continue;
      }
      const own = members[k].filter((j) => reportedBy[j] !== l);
      for (const j of own) zeros.push(j);
      for (let d = 0; d < size && own.length > 0; d++) {
        addAt(draws[d].grid, draws[d].logRates[at], draws[d].byRate, own, means);
      }
      at++;
    }
    for (let d = 0; d < size && empty.length > 0; d++) {
      addAt(draws[d].grid, draws[d].logGlobals[l], draws[d].byGlobalRate, empty, means);
    }
    for (const j of empty) zeros.push(j);
    for (const j of zeros) {
      means.rate[j] /= size;
      means.detection[j] = Math.min(means.detection[j] / size, 1);
    }
    visit(l, zeros, means);
  }
}
