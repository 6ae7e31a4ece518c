import { laplaceExponent } from '../model/parameters.js';
import type { Stream } from '../random/stream.js';
import type { Summary } from '../numeric/summary.js';
import type { GroupedCounts } from '../table/types.js';
import { Collector, type Reading } from './collector.js';
import { countSets, type CountSet } from './count-sets.js';
import { totalReach, visitsOf } from './outlook.js';
import { RateBins } from './rate-bins.js';
import type { Scene } from './scene.js';
import { poissonQuantile, Trials } from './trials.js';
import type { CurveRow } from './types.js';

/** Points on each side of the observed depth. */
const STEPS = 10;
const LEAST_EFFORT = 3;
const VALUES_PER_POINT = 1000;

/** The species left when each read is kept with chance `depth`. */
function thinned(counts: Iterable<number>, depth: number): Summary {
  const kept = new Trials();
  for (const count of counts) kept.add(-Math.expm1(count * Math.log1p(-depth)));
  return {
    mean: kept.mean,
    sd: Math.sqrt(kept.variance),
    'q2.5': kept.quantile(0.025),
    q50: kept.quantile(0.5),
    'q97.5': kept.quantile(0.975),
  };
}

/** Species accumulation curves: the table thinned, and then the forecast. */
export class Curves {
  private readonly sets: (CountSet & { reads: number })[];
  private readonly efforts: number[];
  private readonly repeats: number;
  private readonly forecast = new Collector<CurveRow>();

  constructor(counts: GroupedCounts, efforts: readonly number[], draws: number) {
    this.sets = countSets(counts.cells, counts.groupNames).map((set) => ({
      ...set,
      reads: set.counts.reduce((sum, count) => sum + count, 0),
    }));
    const farthest = Math.max(LEAST_EFFORT, ...efforts);
    this.efforts = Array.from({ length: STEPS }, (_, i) => (farthest * (i + 1)) / STEPS);
    this.repeats = Math.ceil(VALUES_PER_POINT / draws);
  }

  add(stream: Stream, scene: Scene): void {
    this.forecast.add(this.readings(stream, scene));
  }

  rows(): CurveRow[] {
    const forecast = this.forecast.rows();
    return this.sets.flatMap(({ group, counts, reads }, index) => [
      ...Array.from({ length: STEPS + 1 }, (_, i): CurveRow => {
        const depth = (i * i) / STEPS ** 2;
        const part = i < STEPS ? 'thinned' : 'observed';
        return { group, depth, reads: depth * reads, part, ...thinned(counts, depth) };
      }),
      ...forecast.slice(index * STEPS, (index + 1) * STEPS),
    ]);
  }

  /** All points of a curve share their uniforms, which keeps its band smooth. */
  private *readings(stream: Stream, scene: Scene): Generator<Reading<CurveRow>> {
    const visits = this.efforts.map((effort) => visitsOf(scene.groups, scene.exposure, effort));
    const uniforms = Array.from({ length: this.repeats }, () => [
      stream.uniform(),
      stream.uniform(),
    ]);
    for (const [index, { group, counts, reads }] of this.sets.entries()) {
      const absent = index === 0 ? new RateBins() : scene.absent[index - 1];
      for (const [e, effort] of this.efforts.entries()) {
        const reach = index === 0 ? totalReach(visits[e]) : visits[e][index - 1].reach;
        const newSpecies = laplaceExponent(scene.pool, reach);
        const arrivals = absent.detected(reach);
        const values = uniforms.map(
          ([u, v]) => counts.length + poissonQuantile(newSpecies, u) + arrivals.quantile(v),
        );
        yield [{ group, depth: 1 + effort, reads: (1 + effort) * reads, part: 'forecast' }, values];
      }
    }
  }
}
