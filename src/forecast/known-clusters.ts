// The clusters that a cell has shown matter to a forecast only through their summed rate, which
// is Gamma(n − αX) / b. Drawing whole partitions to learn X would cost more than all else.
import { observedClusters } from '../run/strains.js';
import { cellShape, type CellShape } from '../model/cell-law.js';
import { populationRates } from '../model/community.js';
import { stirlingRow } from '../model/stirling.js';
import type { Stream } from '../random/stream.js';
import { normal } from '../random/variates.js';
import type { Run } from '../run/types.js';
import { SparseBuilder } from '../table/sparse.js';
import type { SparseCounts } from '../table/types.js';
import type { Outlook } from './outlook.js';
import { CELLS_AT_A_TIME, LargeCells } from '../model/cell-law/saddle.js';
import { exp } from '../numeric/quick.js';

const LEAST_EXACT_COUNT = 16;
const LOG_RATE_STEP = 0.03;
const [FALL, RISE] = [Math.expm1(-LOG_RATE_STEP), Math.expm1(LOG_RATE_STEP)];

/** Inverts P(X = x) ∝ w^x S_α(n, x), from the end whose powers of w cannot overflow. */
function invertClusterLaw(stirling: Float64Array, weight: number, u: number): number {
  const count = stirling.length;
  const fromTop = weight > 1;
  const ratio = fromTop ? 1 / weight : weight;
  const coefficient = (i: number) => stirling[fromTop ? count - 1 - i : i];
  let total = 0;
  for (let i = count - 1; i >= 0; i--) total = total * ratio + coefficient(i);
  let i = 0;
  for (let left = u * total, power = 1; i < count - 1; i++, power *= ratio) {
    left -= coefficient(i) * power;
    if (left <= 0) break;
  }
  return fromTop ? count - i : i + 1;
}

/** Large cells that wait for their clusters, each with a standard normal. */
class MatchedMoments {
  private readonly large = new LargeCells();
  private readonly waiting: {
    cell: number;
    z: number;
    count: number;
    alpha: number;
    clusters: number;
  }[] = [];

  /** `shapes` gets n − αX of each. */
  constructor(private readonly shapes: Float64Array) {}

  add(cell: number, z: number, count: number, logRate: number, shape: CellShape): void {
    for (let side = -1; side <= 1; side++)
      this.large.add(count, logRate + side * LOG_RATE_STEP, shape);
    this.waiting.push({ cell, z, count, alpha: shape.alpha, clusters: exp(logRate) * shape.kappa });
    if (this.large.size >= CELLS_AT_A_TIME) this.finish();
  }

  /** log P + Hκ generates the cumulants of X in log H; X is a normal with the first two. */
  finish(): void {
    const logPmfs = this.large.score();
    this.waiting.splice(0).forEach(({ cell, z, count, alpha, clusters }, i) => {
      const below = logPmfs[3 * i] - logPmfs[3 * i + 1] + clusters * FALL;
      const above = logPmfs[3 * i + 2] - logPmfs[3 * i + 1] + clusters * RISE;
      const mean = (above - below) / (2 * LOG_RATE_STEP);
      const sd = Math.sqrt(Math.max(above + below, 0)) / LOG_RATE_STEP;
      this.shapes[cell] = count - alpha * Math.min(count, mean + z * sd);
    });
  }
}

/** X in the layout of the run's counts, if the run took its features as strains, whose number is data. */
export function observedClusterCounts({ study, counts, settings }: Run): SparseCounts | undefined {
  if (!study.strains) return undefined;
  const { cells, speciesOf } = observedClusters(study, settings);
  const strains = new SparseBuilder();
  speciesOf.forEach((species, row) => {
    for (let cell = cells.start[row]; cell < cells.start[row + 1]; cell++) {
      strains.add(species, cells.column[cell], 1);
    }
  });
  return strains.build(study.table.featureIds.length, counts.groupNames.length);
}

/** n − αX for every non-zero cell, when X is observed. */
export function observedShapes(
  { column, count }: SparseCounts,
  clusters: SparseCounts,
  { groups }: Outlook,
): Float64Array {
  return Float64Array.from(
    count,
    (n, cell) => n - groups[column[cell]].alpha * clusters.count[cell],
  );
}

/**
 * n − αX for every non-zero cell. X is an exact draw for counts up to `exactUpTo`, and at least
 * 16. Larger cells only ever enter sums over a group, so the mean and variance of X serve.
 */
export function drawKnownShapes(
  stream: Stream,
  { column, count }: SparseCounts,
  { draw, exposure, rates, populationOf }: Outlook,
  exactUpTo = 0,
): Float64Array {
  const largestExact = Math.max(exactUpTo, LEAST_EXACT_COUNT);
  const groups = draw.hyperparameters.groups.map((levy, j) => {
    const shape = cellShape(levy, exposure[j]);
    return { shape, scale: Math.exp(shape.logScale), stirling: [] as Float64Array[] };
  });
  const shapes = new Float64Array(count.length);
  const matched = new MatchedMoments(shapes);
  const logRates = populationRates(draw);
  for (let cell = 0; cell < count.length; cell++) {
    const { shape, scale, stirling } = groups[column[cell]];
    const n = count[cell];
    let clusters = 1;
    if (shape.alpha > 0 && n > largestExact) {
      matched.add(cell, normal(stream), n, logRates[populationOf[cell]], shape);
      continue;
    }
    if (shape.alpha > 0 && n > 1) {
      stirling[n] ??= stirlingRow(n, shape.alpha);
      clusters = invertClusterLaw(stirling[n], rates[populationOf[cell]] * scale, stream.uniform());
    }
    shapes[cell] = n - shape.alpha * clusters;
  }
  matched.finish();
  return shapes;
}
