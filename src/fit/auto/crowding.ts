// Whether species crowd into some sets of groups more than the model without habitats allows.
//
// In that model a species is found in group j with chance 1 − exp(−H κ_j), whatever the group's α
// and depth. So the groups that have it are the first to ring among exponential clocks of rates
// κ_j, and dealing each species anew to as many groups shows what chance alone does.
import { mean, variance } from '../../numeric/summary.js';
import { PURPOSE, Stream } from '../../random/stream.js';
import { exponential } from '../../random/variates.js';
import { columnSizes, selectRows } from '../../table/sparse.js';
import type { SparseCounts } from '../../table/types.js';

/** Species × groups in one deal. More would add precision that the choice has no use for. */
const MOST_CLOCKS = 100_000;
const FEWEST_SPECIES = 100;
const TUNING_DEALS = 10;
const DEALS = 10;

export interface Crowding {
  /** How many fewer further habitats a species reaches than by chance, as a fraction. */
  shortfall: number;
  standardErrors: number;
}

/** Species in one group or in all say nothing. Of many others, an even selection is enough. */
function tellingSpecies(cells: SparseCounts, groups: number): SparseCounts {
  const { start } = cells;
  const rows = Array.from(start.subarray(1).keys()).filter((l) => {
    const occupied = start[l + 1] - start[l];
    return occupied > 1 && occupied < groups;
  });
  const stride = Math.ceil(rows.length / Math.max(MOST_CLOCKS / groups, FEWEST_SPECIES));
  return selectRows(
    cells,
    rows.filter((_, i) => i % stride === 0),
  );
}

function deal(stream: Stream, cells: SparseCounts, rates: Float64Array): SparseCounts {
  const { start } = cells;
  const column = new Uint32Array(cells.column.length);
  for (let l = 0; l + 1 < start.length; l++) {
    const times = rates.map((rate) => exponential(stream) / rate);
    const last = times.slice().sort()[start[l + 1] - start[l] - 1];
    for (let j = 0, cell = start[l]; cell < start[l + 1]; j++) {
      if (times[j] <= last) column[cell++] = j;
    }
  }
  return { ...cells, column };
}

/** κ_j up to a factor: the rates under which each group is dealt as many species as it has. */
function clockRates(stream: Stream, cells: SparseCounts, groups: number): Float64Array {
  const species = cells.start.length - 1;
  const hazards = (table: SparseCounts) =>
    Float64Array.from(columnSizes(table, groups), (n) => -Math.log1p(-(n + 0.5) / (species + 1)));
  const wanted = hazards(cells);
  let rates = wanted;
  for (let round = 0; round < TUNING_DEALS; round++) {
    const dealt = hazards(deal(stream, cells, rates));
    // Later steps are shorter, so that they average the deals' noise away.
    const step = Math.min(1, 4 / (round + 1));
    rates = rates.map((rate, j) => rate * (wanted[j] / dealt[j]) ** step);
  }
  return rates;
}

function furtherHabitats({ start, column }: SparseCounts, ofGroup: Uint32Array): number[] {
  return Array.from(start.subarray(1), (end, l) => {
    return new Set(column.subarray(start[l], end).map((j) => ofGroup[j])).size - 1;
  });
}

/** `ofGroup` must not have been made from these species. */
export function measureCrowding(all: SparseCounts, ofGroup: Uint32Array): Crowding {
  const cells = tellingSpecies(all, ofGroup.length);
  const species = cells.start.length - 1;
  if (species < 2) return { shortfall: 0, standardErrors: 0 };
  // The choice is the table's alone: no seed enters.
  const stream = new Stream(0, PURPOSE.choices);
  const rates = clockRates(stream, cells, ofGroup.length);
  const deals = Array.from({ length: DEALS }, () =>
    furtherHabitats(deal(stream, cells, rates), ofGroup),
  );
  const byChance = deals[0].map((_, l) => mean(deals.map((dealt) => dealt[l])));
  const gaps = furtherHabitats(cells, ofGroup).map((reached, l) => byChance[l] - reached);
  const error = Math.sqrt((variance(gaps) * species + 1) / species ** 2);
  return { shortfall: mean(gaps) / (mean(byChance) || 1), standardErrors: mean(gaps) / error };
}
