import type { Run } from '../run/types.js';
import { checkOptions } from './options.js';
import { groupLevels } from './remarks.js';
import { featureColumns, type Selection } from './selection.js';
import type { Zero, ZeroOptions } from './types.js';
import { zeroCells, zeroMeans, type ZeroCells } from './zero-means.js';
import { forEachZeroRow } from './zero-rows.js';

/** The search scores every zero under a few draws, and then the best of them under all. */
const SCREENING_DRAWS = 12;
const SHORTLIST = 5000;

function* describe(run: Run, cells: ZeroCells, effort: number): Generator<Zero> {
  const { groupNames, exposure } = run.counts;
  const { start } = run.counts.cells;
  const levels = groupLevels(run.counts);
  const { rate, detection } = zeroMeans(run, cells, effort);
  for (const [i, row] of cells.rows.entries()) {
    const j = cells.groups[i];
    yield {
      ...featureColumns(run, row),
      group: groupNames[j],
      level: levels[j],
      groups_present: start[row + 1] - start[row],
      rate: rate[i],
      expected_reads: effort * exposure[j] * rate[i],
      effort,
      detection: detection[i],
    };
  }
}

export function* zerosOf(run: Run, { features, groups }: Selection, effort = 1): Generator<Zero> {
  for (const cells of zeroCells(run, features, groups)) yield* describe(run, cells, effort);
}

function shortlist(run: Run, effort: number, size: number): ZeroCells {
  let best: { row: number; group: number; chance: number }[] = [];
  let floor = -1;
  const trim = () => (best = best.sort((a, b) => b.chance - a.chance).slice(0, size));
  const search = { effort, most: SCREENING_DRAWS, floor: () => floor };
  forEachZeroRow(run, search, (row, zeros, { detection }) => {
    for (const group of zeros) {
      if (detection[group] <= floor) continue;
      best.push({ row, group, chance: detection[group] });
      if (best.length === 2 * size) floor = trim()[size - 1].chance;
    }
  });
  trim().sort((a, b) => a.row - b.row || a.group - b.group);
  return {
    rows: Uint32Array.from(best, ({ row }) => row),
    groups: Uint32Array.from(best, ({ group }) => group),
  };
}

/** The zeros most likely to be reported with more effort, likeliest first; 20 by default. */
export function likeliestSamplingZeros(
  run: Run,
  options: ZeroOptions & { limit?: number } = {},
): Zero[] {
  checkOptions('zeros', options);
  const { effort = 1, limit = 20 } = options;
  const cells = shortlist(run, effort, Math.max(SHORTLIST, 10 * limit));
  const zeros = [...describe(run, cells, effort)];
  return zeros.sort((a, b) => b.detection - a.detection).slice(0, limit);
}
