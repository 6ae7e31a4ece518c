import { selectRows } from '../../table/sparse.js';
import type { Habitats, SparseCounts } from '../../table/types.js';
import { clusterGroups } from './clusters.js';
import { measureCrowding, type Crowding } from './crowding.js';
import { finestCut, naturalCut } from './cuts.js';

export interface HabitatChoice {
  habitats?: Habitats;
  reason: string;
}

const FEWEST_GROUPS = 6;
const LEAST_STANDARD_ERRORS = 3;
/** In a large table, a smaller shortfall can come from a filter that treats samples unequally. */
const LEAST_SHORTFALL = 0.02;

/** Any table falls into clusters, so those of half the species are judged on the other half. */
function crowdingOfHalves(cells: SparseCounts, groups: number): Crowding {
  const rows = Array.from(cells.start.subarray(1).keys());
  const [even, odd] = [0, 1].map((side) =>
    selectRows(
      cells,
      rows.filter((l) => l % 2 === side),
    ),
  );
  const one = measureCrowding(odd, clusterGroups(even, groups, finestCut));
  const other = measureCrowding(even, clusterGroups(odd, groups, finestCut));
  return {
    shortfall: (one.shortfall + other.shortfall) / 2,
    standardErrors: (one.standardErrors + other.standardErrors) / Math.SQRT2,
  };
}

/** From the groups' counts alone. `unit` is what the user calls a group. */
export function chooseHabitats(
  cells: SparseCounts,
  groups: number,
  unit = 'sample',
): HabitatChoice {
  if (groups < FEWEST_GROUPS) {
    return { reason: `Habitats are sought in ${FEWEST_GROUPS} ${unit}s or more.` };
  }
  const { shortfall, standardErrors } = crowdingOfHalves(cells, groups);
  if (standardErrors < LEAST_STANDARD_ERRORS || shortfall < LEAST_SHORTFALL) {
    return { reason: `Similar ${unit}s share hardly more features than chance explains.` };
  }
  const ofGroup = clusterGroups(cells, groups, naturalCut);
  const names = Array.from(new Set(ofGroup), (k) => `H${k + 1}`);
  return {
    habitats: { names, ofGroup },
    reason:
      `The ${groups} ${unit}s fall into ${names.length} clusters, and a feature spreads to ` +
      `${Math.round(100 * shortfall)}% fewer of them than it would by chance.`,
  };
}
