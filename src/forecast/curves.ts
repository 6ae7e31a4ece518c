import type { Summary } from '../numeric/summary.js';
import { filterOf } from '../posterior/depth/filter.js';
import { Thinning } from '../posterior/depth/thinning.js';
import { visitsOf } from '../posterior/depth/visit.js';
import type { Stream } from '../random/stream.js';
import { poissonQuantile, Trials } from '../random/trials.js';
import type { Run } from '../run/types.js';
import { rowSums } from '../table/sparse.js';
import type { Reading } from './collector.js';
import { countSets, type CountSet } from './count-sets.js';
import type { Scene } from './scene.js';
import type { CurveRow } from './types.js';

/** Points on each side of the observed depth. */
const STEPS = 10;
const LEAST_EFFORT = 3;
const VALUES_PER_POINT = 1000;

/** The species reported of the study, and of each group, when each read is kept with chance `depth`. */
function thinned({ counts, kept }: Run, depth: number): Trials[] {
  const { start, column, count } = counts.cells;
  const filter = filterOf(kept);
  const thinning = new Thinning(depth, filter);
  const [study, groups] = [new Trials(), counts.groupNames.map(() => new Trials())];
  rowSums(counts.cells).forEach((total, l) => {
    let lost = 1;
    for (let cell = start[l]; cell < start[l + 1]; cell++) {
      const stays = thinning.cellStays(count[cell], total);
      groups[column[cell]].add(stays);
      lost *= 1 - stays;
    }
    study.add(filter?.kind === 'cell' ? 1 - lost : thinning.stays(total));
  });
  return [study, ...groups];
}

function summaryOf(kept: Trials): Summary {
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

  constructor(
    private readonly run: Run,
    efforts: readonly number[],
    draws: number,
  ) {
    const { counts } = run;
    this.sets = countSets(counts.cells, counts.groupNames).map((set) => ({
      ...set,
      reads: set.counts.reduce((sum, count) => sum + count, 0),
    }));
    const farthest = Math.max(LEAST_EFFORT, ...efforts);
    this.efforts = Array.from({ length: STEPS }, (_, i) => (farthest * (i + 1)) / STEPS);
    this.repeats = Math.ceil(VALUES_PER_POINT / draws);
  }

  /** `forecast` has the rows that `readings` gave. */
  rows(forecast: readonly CurveRow[]): CurveRow[] {
    const depths = Array.from({ length: STEPS + 1 }, (_, i) => (i * i) / STEPS ** 2);
    const kept = depths.map((depth) => thinned(this.run, depth));
    return this.sets.flatMap(({ group, reads }, index) => [
      ...depths.map((depth, i): CurveRow => {
        const part = i < STEPS ? 'thinned' : 'observed';
        return { group, depth, reads: depth * reads, part, ...summaryOf(kept[i][index]) };
      }),
      ...forecast.slice(index * STEPS, (index + 1) * STEPS),
    ]);
  }

  /** All points of a curve share their uniforms, which keeps its band smooth. */
  *readings(stream: Stream, scene: Scene): Generator<Reading<CurveRow>> {
    const prospects = this.efforts.map((effort) =>
      scene.unreported.after(visitsOf(scene.groups, scene.exposure, effort)),
    );
    const uniforms = Array.from({ length: this.repeats }, () => [
      stream.uniform(),
      stream.uniform(),
    ]);
    for (const [index, { group, counts, reads }] of this.sets.entries()) {
      for (const [e, effort] of this.efforts.entries()) {
        const prospect = prospects[e];
        const newSpecies = index === 0 ? prospect.newSpecies() : prospect.newSpeciesIn(index - 1);
        const arrivals = index === 0 ? new Trials() : prospect.arrivalsIn(index - 1);
        const values = uniforms.map(
          ([u, v]) => counts.length + poissonQuantile(newSpecies, u) + arrivals.quantile(v),
        );
        yield [{ group, depth: 1 + effort, reads: (1 + effort) * reads, part: 'forecast' }, values];
      }
    }
  }
}
