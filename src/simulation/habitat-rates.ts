import type { Stream } from '../random/stream.js';
import { populationsOf } from '../table/habitats.js';
import type { Habitats, SparseCounts } from '../table/types.js';
import type { Population } from './population.js';

/** log H_lk by habitat and species, also where the species has no reads. */
export function drawLogHabitatRates(
  stream: Stream,
  { cells, logRates, logCellRates, spread }: Population,
  { names, ofGroup }: Habitats,
): Float64Array[] {
  const rates = names.map((_, k) => logRates.map((v) => spread.drawLogRate(stream, v, k, 0)));
  for (let l = 0; l < logRates.length; l++) {
    for (let cell = cells.start[l]; cell < cells.start[l + 1]; cell++) {
      rates[ofGroup[cells.column[cell]]][l] = logCellRates[cell];
    }
  }
  return rates;
}

/** log H_lk in the order of `populationsOf`, for a table that keeps some of the population's cells. */
export function reportedLogHabitatRates(
  { cells, logCellRates }: Population,
  reported: SparseCounts,
  habitats: Habitats,
): Float64Array {
  const { habitat, ofCell } = populationsOf(reported, habitats);
  const rates = new Float64Array(habitat.length);
  for (let l = 0; l + 1 < reported.start.length; l++) {
    let source = cells.start[l];
    for (let cell = reported.start[l]; cell < reported.start[l + 1]; cell++) {
      while (cells.column[source] < reported.column[cell]) source++;
      rates[ofCell[cell]] = logCellRates[source];
    }
  }
  return rates;
}
