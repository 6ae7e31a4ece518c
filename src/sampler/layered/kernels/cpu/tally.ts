import { TALLY } from '../engine.js';
import { deposit } from '../grid.js';
import type { LayeredLayout } from '../layout.js';
import type { TalliedList } from '../tallied.js';
import { exp } from '../../../../numeric/quick.js';

/** The twin of tally.wgsl: one chain's `TALLY` record of a list. */
export function tallyRates(
  { cells, speciesOf }: LayeredLayout,
  { rows, bySpecies }: TalliedList,
  logRates: Float32Array,
  { origin, tail }: { origin: number; tail: number },
): Float64Array {
  const tally = new Float64Array(TALLY.stride);
  for (const row of rows) {
    const logRate = logRates[row];
    const placed = bySpecies ? logRates[cells.species + speciesOf[row]] : logRate;
    tally[TALLY.rates] += exp(logRate);
    if (bySpecies) {
      tally[TALLY.logFactors] += logRate - placed;
      tally[TALLY.factors] += exp(logRate - placed);
    } else {
      tally[TALLY.logRates] += Math.max(logRate, tail);
      tally[TALLY.inTail] += Number(logRate < tail);
    }
    deposit(tally, TALLY.weights, placed - origin);
  }
  return tally;
}
