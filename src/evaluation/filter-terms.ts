// Under a filter the test table is what a deeper table adds. Given that deeper table, the fitted
// one is binomial as ever, and then each unit, a cell or a species, stays with chance d(n′) / d(n).
import { detectionChances, LARGEST_FILTERED, type Detection } from '../model/detection.js';
import type { GroupTotals } from '../model/likelihood.js';
import { chanceAt } from '../posterior/depth/filter.js';

interface Unit {
  before: number;
  after: number;
  /** For a unit that was not reported, the odds of k reads before against none. */
  odds: number[];
}

/** Multiplies a polynomial by (1 + ratio · z)^count, as far as a count can be dropped. */
function withCell(odds: number[], count: number, ratio: number): number[] {
  const result = new Array<number>(Math.min(odds.length + count, LARGEST_FILTERED + 1)).fill(0);
  for (let k = 0, term = 1; k <= count && k < result.length; term *= (ratio * (count - k)) / ++k) {
    for (let i = 0; i < odds.length && i + k < result.length; i++) result[i + k] += term * odds[i];
  }
  return result;
}

function unitsOf(train: GroupTotals, both: GroupTotals, kind: Detection['kind']): Unit[] {
  const { start, column, count } = both.cells;
  const fitted = new Float64Array(train.exposure.length);
  const units: Unit[] = [];
  for (let l = 0; l < start.length - 1; l++) {
    for (let cell = train.cells.start[l]; cell < train.cells.start[l + 1]; cell++) {
      fitted[train.cells.column[cell]] = train.cells.count[cell];
    }
    const known = l < train.cells.start.length - 1;
    for (let cell = start[l]; cell < start[l + 1]; cell++) {
      if (kind === 'cell' || cell === start[l]) units.push({ before: 0, after: 0, odds: [1] });
      const [unit, j] = [units[units.length - 1], column[cell]];
      unit.before += fitted[j];
      unit.after += count[cell];
      if (kind === 'cell' ? fitted[j] === 0 : !known) {
        const ratio = train.exposure[j] / (both.exposure[j] - train.exposure[j]);
        unit.odds = withCell(unit.odds, count[cell], ratio);
      }
      fitted[j] = 0;
    }
  }
  return units.filter(({ before }) => before <= LARGEST_FILTERED);
}

/** What the filter adds to log P(train | both), as a function of its curve. */
export function filterTerms(train: GroupTotals, both: GroupTotals) {
  const units: Partial<Record<Detection['kind'], Unit[]>> = {};
  return (detection: Detection): number => {
    const filter = { kind: detection.kind, chances: detectionChances(detection) };
    let sum = 0;
    for (const { before, after, odds } of (units[filter.kind] ??= unitsOf(
      train,
      both,
      filter.kind,
    ))) {
      const stays = (count: number) => chanceAt(filter, count) / chanceAt(filter, after);
      const chance =
        before > 0 ? stays(before) : odds.reduce((all, x, k) => all + x * (1 - stays(k)), 0);
      sum += Math.log(chance);
    }
    return sum;
  };
}
